package io.eknockoff.io.text;

import de.siegmar.fastcsv.reader.CsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.RecordType;
import io.eknockoff.io.Grid;
import io.eknockoff.io.Limits;
import io.eknockoff.runtime.InputException;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import org.apache.commons.io.input.SequenceReader;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** Passes the cells of delimited text on as characters. */
final class DelimitedText extends CsvCallbackHandler<Boolean> {
  /** A last line of our own. If it does not arrive as a line, a quote has swallowed it. */
  private static final String END = "\n\uFFFF";

  private final Grid grid;
  private final char delimiter;
  private long line;
  private boolean complete;
  private boolean open;

  DelimitedText(Grid grid, char delimiter) {
    this.grid = grid;
    this.delimiter = delimiter;
  }

  void read(Reader text, String source) throws IOException {
    try (CsvReader<Boolean> lines =
        CsvReader.builder()
            .fieldSeparator(delimiter)
            .maxBufferSize(Limits.CELL_CHARACTERS)
            .allowExtraFields(true)
            .allowMissingFields(true)
            .build(this, new SequenceReader(text, new StringReader(END)))) {
      lines.forEach(done -> {});
    } catch (CsvParseException e) {
      // The parser wraps whatever passes through it, a lack of memory too.
      Throwable cause = e.getCause();
      if (cause != null && !(cause instanceof CsvParseException)) {
        ExceptionUtils.rethrow(cause);
      }
      throw new InputException(
          "Line %d of %s has a misplaced quote, or a cell of more than %,d characters.",
          line, source, Limits.CELL_CHARACTERS);
    }
    if (!complete) {
      throw new InputException("A quote in line %d of %s is never closed.", line, source);
    }
  }

  @Override
  protected void beginRecord(long number) {
    line = number;
  }

  @Override
  protected void addField(char[] buffer, int offset, int length, boolean quoted) {
    if (length > 0 && buffer[offset + length - 1] == END.charAt(1)) {
      complete = length == 1;
      open = !complete;
    } else if (delimiter != ' ' || quoted || length > 0) {
      // A final control-Z is how DOS ends a file; the grid trims it as a space.
      grid.cell(buffer, offset, offset + length);
    }
  }

  @Override
  protected Boolean buildRecord() {
    if (!open) {
      grid.endLine(line);
    }
    return true;
  }

  @Override
  protected RecordType getRecordType() {
    return RecordType.DATA;
  }

  @Override
  protected int getFieldCount() {
    return 1;
  }

  @Override
  protected void setComment(char[] buffer, int offset, int length) {}

  @Override
  protected void setEmpty() {}
}
