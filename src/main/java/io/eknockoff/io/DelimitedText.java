package io.eknockoff.io;

import de.siegmar.fastcsv.reader.CsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.RecordType;
import io.eknockoff.runtime.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.apache.commons.io.input.SequenceReader;

/** Reads CSV and its relatives, passing each cell on as characters. */
final class DelimitedText extends CsvCallbackHandler<Boolean> {
  /** A last line of our own. If it does not arrive as a line, a quote has swallowed it. */
  private static final String END = "\n\uFFFF";

  private final Grid grid;
  private final boolean spaces;
  private long line;
  private boolean complete;
  private boolean open;

  private DelimitedText(Grid grid, boolean spaces) {
    this.grid = grid;
    this.spaces = spaces;
  }

  static Table read(InputStream bytes, String source, ReadOptions options, DoubleSupplier shareRead)
      throws IOException {
    Decoder text = new Decoder(bytes, options.encoding());
    String sample = Delimiters.sample(text, source, options.skip());
    char delimiter =
        options.delimiter() != null
            ? options.delimiter()
            : Delimiters.detect(sample, options.skip());
    List<String> notes = new ArrayList<>();
    DelimitedText handler =
        new DelimitedText(
            new Grid(
                source,
                options,
                new Numbers(options.decimal(), delimiter != ';'),
                false,
                notes,
                shareRead),
            delimiter == ' ');
    Reader whole = new SequenceReader(new StringReader(sample), text, new StringReader(END));
    try (CsvReader<Boolean> lines =
        CsvReader.builder()
            .fieldSeparator(delimiter)
            .maxBufferSize(Limits.CELL_CHARACTERS)
            .allowExtraFields(true)
            .allowMissingFields(true)
            .build(handler, whole)) {
      lines.forEach(done -> {});
    } catch (CsvParseException e) {
      if (e.getCause() instanceof InputException own) {
        throw own;
      }
      throw new InputException(
          "Line %d of %s has a misplaced quote, or a cell of more than %,d characters.",
          handler.line, source, Limits.CELL_CHARACTERS);
    }
    if (!handler.complete) {
      throw new InputException("A quote in line %d of %s is never closed.", handler.line, source);
    }
    if (text.guessed()) {
      notes.add(
          source
              + " is not UTF-8 and is read as Windows-1252; if names look wrong, give --encoding.");
    }
    return handler.grid.finish();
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
    } else if (!spaces || quoted || length > 0) {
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
