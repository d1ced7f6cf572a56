package io.eknockoff.prepare;

import io.eknockoff.io.Cells;
import io.eknockoff.io.Descriptions;
import io.eknockoff.io.Layout;
import io.eknockoff.io.Limits;
import io.eknockoff.io.Metadata;
import io.eknockoff.io.Numbers;
import io.eknockoff.io.Table;
import io.eknockoff.io.Words;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Turns a table whose rows are features into one whose rows are samples. */
final class Transposition {
  /** The rows in which HTSeq and STAR count the reads that belong to no gene. */
  private static final Pattern TALLY =
      Pattern.compile("__[a-z_]+|N_(unmapped|multimapping|noFeature|ambiguous)");

  /** The columns in which MaxQuant marks its decoys and contaminants. */
  private static final Pattern DOUBTED =
      Pattern.compile("(?i)reverse|decoy|(potential.)?contaminant");

  private Transposition() {}

  static Table of(Table table, SampleColumns chosen, long memory) {
    int[] samples = chosen.samples();
    Limits.checkColumns("With features in rows, the table", table.rows());
    Limits.checkTable("The table", samples.length, table.rows(), memory);
    List<String> notes = new ArrayList<>(table.notes());
    notes.addAll(chosen.notes());
    int naming = naming(table, chosen.describing());
    int[] describing = Indices.minus(chosen.describing(), new int[] {naming});
    notes.addAll(
        Text.naming(
            "The features are named by '" + table.names().get(naming) + "', and described by",
            Indices.take(table.names(), describing)));
    for (int j : describing) {
      String heading = table.names().get(j);
      if (DOUBTED.matcher(heading).matches()) {
        List<String> flags = table.texts(j);
        notes.addAll(
            Text.naming(
                "These are marked '" + heading + "', and are features unless --exclude names them",
                Indices.take(
                    table.texts(naming),
                    Indices.where(flags.size(), i -> flags.get(i).equals("+")))));
      }
    }
    Cells cells = new Cells(table.rows(), memory);
    Arrays.stream(samples).forEach(j -> cells.add(table.columns().apply(j)));
    Words words = table.words();
    List<Metadata.Margin> margins =
        table.metadata().margins().stream()
            .filter(line -> Arrays.stream(samples).anyMatch(j -> !line.cell(j).isEmpty()))
            .toList();
    List<String> given = new ArrayList<>(List.of(""));
    given.addAll(table.texts(naming));
    List<String> features = Layout.distinct(given, notes);
    List<String> names =
        Layout.distinct(
            Stream.concat(features.stream(), margins.stream().map(Metadata.Margin::name)).toList(),
            new ArrayList<>());
    double[] ids = chosen.ids().stream().mapToDouble(words::cell).toArray();
    IntFunction<double[]> columns =
        j ->
            j == 0
                ? ids.clone()
                : j < features.size()
                    ? cells.column(j - 1)
                    : Arrays.stream(samples)
                        .mapToObj(margins.get(j - features.size())::cell)
                        .mapToDouble(text -> words.cell(text, Numbers.valueOf(text)))
                        .toArray();
    Metadata metadata =
        Metadata.NONE
            .marking(names.subList(0, 1), Metadata.Mark.IDENTIFIER)
            .marking(names.subList(features.size(), names.size()), Metadata.Mark.DESCRIPTION)
            .marking(
                features.stream().filter(TALLY.asMatchPredicate()).toList(),
                Metadata.Mark.DESCRIPTION)
            .marking(totals(features), Metadata.Mark.DESCRIPTION)
            .with(descriptions(table, describing, features.subList(1, features.size())));
    return new Table(
        names,
        samples.length,
        columns,
        words,
        i -> "sample '" + chosen.ids().get(i) + "'",
        notes,
        Optional.empty(),
        metadata);
  }

  /** The last rows, as far as they are called like summaries. */
  private static List<String> totals(List<String> features) {
    int from = features.size();
    while (from > 2 && Trimming.SUMMARY.matcher(features.get(from - 1)).matches()) {
      from--;
    }
    return features.subList(from, features.size());
  }

  /** The first description that tells most features apart, or else the first. */
  private static int naming(Table table, int[] describing) {
    if (describing.length == 0) {
      throw new InputException(
          "With features in rows a column must name them, but every column is a sample.");
    }
    int first = describing[0];
    IntPredicate worded = j -> Arrays.stream(table.cells(j)).allMatch(Double::isNaN);
    int[] telling =
        Arrays.stream(describing)
            .filter(
                j ->
                    (j == 0 || worded.test(j))
                        && 2 * Set.copyOf(table.texts(j)).size() > table.rows())
            .toArray();
    // A name is one word, if there is such a column.
    int column =
        Arrays.stream(telling)
            .filter(j -> j == 0 || table.texts(j).stream().noneMatch(text -> text.contains(" ")))
            .findFirst()
            .orElse(telling.length > 0 ? telling[0] : first);
    if (SampleColumns.isMeasured(table, column)) {
      throw new InputException(
          "With features in rows the first column must name them, but it holds numbers such as %s.",
          table.texts(column).get(0));
    }
    return column;
  }

  private static Descriptions descriptions(Table table, int[] describing, List<String> features) {
    Words words = table.words();
    List<IntFunction<String>> columns = new ArrayList<>();
    for (int j : describing) {
      double[] cells = table.columns().apply(j);
      columns.add(i -> words.text(cells[i]));
    }
    return new Descriptions(Indices.take(table.names(), describing), features, columns);
  }
}
