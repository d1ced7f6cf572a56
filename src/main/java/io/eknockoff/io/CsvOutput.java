package io.eknockoff.io;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import io.eknockoff.data.Features;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Matrices;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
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

  /** A note on the names and levels of some features that get that apostrophe. */
  public static List<String> guarded(Features features) {
    return Text.naming(
        "A spreadsheet would run these as formulas, so each is written with an apostrophe before it",
        features.columns().stream()
            .flatMap(column -> Stream.concat(Stream.of(column.name()), column.labels().stream()))
            .filter(one -> !text(one).equals(one))
            .distinct()
            .toList());
  }

  /** Writes named columns of numbers, each with the digits that read back exactly. */
  public static void numbers(Writer out, List<String> names, List<double[]> columns)
      throws IOException {
    Stream<List<String>> body =
        IntStream.range(0, columns.get(0).length)
            .mapToObj(i -> columns.stream().map(column -> Double.toString(column[i])).toList());
    write(out, Stream.concat(Stream.of(names.stream().map(CsvOutput::text).toList()), body));
  }

  /** Writes rows of the features' columns, with each category as one column of labels. */
  public static void features(Writer out, Features features, double[][] rows) throws IOException {
    List<Column> columns = features.columns();
    Map<String, List<Integer>> variables = new LinkedHashMap<>();
    for (int j = 0; j < columns.size(); j++) {
      Column column = columns.get(j);
      variables.computeIfAbsent(column.name(), name -> new ArrayList<>()).add(j);
      if (!column.labels().isEmpty()
          && Arrays.stream(Matrices.column(rows, j)).anyMatch(x -> x != 0 && x != 1)) {
        throw new InputException(
            "Gaussian knockoffs of the category '%s' are not labels; use --sampler sequential.",
            column.name());
      }
    }
    Function<double[], List<String>> cells =
        row -> variables.values().stream().map(own -> cell(columns, own, row)).toList();
    List<String> header = variables.keySet().stream().map(CsvOutput::text).toList();
    write(out, Stream.concat(Stream.of(header), Stream.of(rows).map(cells)));
  }

  private static String cell(List<Column> columns, List<Integer> own, double[] row) {
    int j = Collections.max(own, Comparator.comparingDouble(k -> row[k]));
    List<String> labels = columns.get(j).labels();
    return labels.isEmpty()
        ? Text.plain(row[j])
        : text(labels.get(labels.size() == 1 ? 0 : (int) row[j]));
  }
}
