package io.eknockoff.io;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import io.eknockoff.runtime.Internal;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes CSV in which text stays text in a spreadsheet. */
@Internal
public final class CsvOutput {
  private CsvOutput() {}

  /** Writes the rows, whose cells are ready. */
  public static void write(Writer out, Stream<List<String>> rows) throws IOException {
    CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out);
    rows.forEachOrdered(csv::writeRecord);
    csv.flush();
  }

  /**
   * A user's text as a cell: an apostrophe goes before anything that a spreadsheet would run as a
   * formula.
   */
  public static String text(String text) {
    String start = text.stripLeading();
    return !start.isEmpty()
            && ("=+-@".indexOf(start.charAt(0)) >= 0 || "\t\r".indexOf(text.charAt(0)) >= 0)
        ? "'" + text
        : text;
  }

  /** Writes named columns of numbers, each with the digits that read back exactly. */
  public static void numbers(Writer out, List<String> names, List<double[]> columns)
      throws IOException {
    Stream<List<String>> body =
        IntStream.range(0, columns.get(0).length)
            .mapToObj(i -> columns.stream().map(column -> Double.toString(column[i])).toList());
    write(out, Stream.concat(Stream.of(names.stream().map(CsvOutput::text).toList()), body));
  }
}
