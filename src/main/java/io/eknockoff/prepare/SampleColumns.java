package io.eknockoff.prepare;

import io.eknockoff.io.Metadata;
import io.eknockoff.io.Missing;
import io.eknockoff.io.Names;
import io.eknockoff.io.Table;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Which columns of a table with features in rows are its samples, and which describe the features.
 *
 * @param ids what each sample is called in a target file, or else in the header
 */
record SampleColumns(int[] samples, List<String> ids, int[] describing, List<String> notes) {
  private static final int PROBED = 32; // columns that show which rows hold numbers
  private static final int LEADING = 40; // descriptions before the samples; MS-DIAL has 35

  /** Fractions under such a heading can name features. */
  private static final Pattern MASS = Pattern.compile("(?i).*(m/?z|mass|ppm|wave).*");

  /** Headings of descriptions that can be numbers, in lower case and without punctuation. */
  private static final Pattern KNOWN =
      Pattern.compile(
          "chr|chrom|chromosome|start|end|stop|pos|position|bp|cm|strand|width|(gene|effective|protein|transcript)?length|entrez.*"
              + "|.*(gene|tax|probe|protein|transcript|alignment|row)ids?|(row|average)?(mz|rt|retentiontime)(med|min|max)?|mass|npeaks"
              + "|n(proteotypic)?sequences|alleles|counted|alt|ref|qccode|reverse|(potential)?contaminant|description|taxonomy");

  /**
   * By the user's word, by a target file's identifiers, or by what the columns hold.
   *
   * @param chosen lists of the samples' columns; empty to find them
   */
  static SampleColumns of(Table table, List<String> chosen, List<List<String>> identifiers) {
    int[] all = Indices.range(table.names().size());
    int[] described = descriptions(table);
    int[] open =
        chosen.isEmpty() ? Indices.minus(all, described) : new Names(table.names()).all(chosen);
    // A sample may look like a description, but the first column seldom is one.
    int[] offered =
        chosen.isEmpty()
            ? Indices.where(all.length, j -> j > 0 || !ArrayUtils.contains(described, 0))
            : open;
    Optional<SampleNames> named = SampleNames.of(table.names(), offered, identifiers);
    int[] samples = named.map(SampleNames::columns).orElse(open);
    if (samples.length == 0) {
      throw new InputException(
          "With features in rows a table needs a column for each sample, but all of its columns look like descriptions; name the samples' with --samples.");
    }
    int[] describing = Indices.minus(described, samples);
    List<String> notes = new ArrayList<>(named.map(SampleNames::notes).orElse(List.of()));
    notes.addAll(
        Text.naming(
            chosen.isEmpty() || named.isPresent()
                ? "Set aside, as they are not called like the target file's samples"
                : "Set aside, as --samples does not name them",
            Indices.take(
                table.names(),
                Indices.minus(
                    chosen.isEmpty() || named.isEmpty() ? all : open,
                    Indices.union(samples, describing)))));
    return new SampleColumns(
        samples,
        named.map(SampleNames::ids).orElse(Indices.take(table.names(), samples)),
        describing,
        notes);
  }

  /**
   * Those that the file marks, that have a known name, or that hold words where others have
   * numbers.
   */
  private static int[] descriptions(Table table) {
    List<String> names = table.names();
    int[] marked =
        Indices.where(
            names.size(), j -> table.metadata().has(names.get(j), Metadata.Mark.DESCRIPTION));
    boolean typed =
        table.metadata().margins().stream().anyMatch(line -> line.name().equals("Type"));
    if (marked.length > 0) {
      return typed ? marked : Indices.union(new int[] {0}, marked);
    }
    int[] numeric = numericRows(table);
    IntPredicate known =
        j ->
            KNOWN
                .matcher(names.get(j).toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]", ""))
                .matches();
    BitSet found = new BitSet();
    IntStream.range(0, names.size())
        .filter(j -> known.test(j) || isWorded(table, j, numeric))
        .forEach(found::set);
    if (found.isEmpty() || !isMeasured(table, 0)) {
      found.set(0);
    }
    // Among the descriptions that lead a table, numbers are descriptions too.
    found.set(0, found.previousSetBit(Math.min(LEADING, names.size() / 2)) + 1);
    return found.stream().toArray();
  }

  /** Whether a column holds fractions, and is not called like a mass or an identifier. */
  static boolean isMeasured(Table table, int column) {
    String name = table.names().get(column);
    return !MASS.matcher(name).matches()
        && !Names.suggestsIdentifier(name)
        && Arrays.stream(table.cells(column))
            .anyMatch(cell -> !Double.isNaN(cell) && cell != Math.rint(cell));
  }

  private static int[] numericRows(Table table) {
    int[] balance = new int[table.rows()];
    for (int j : Indices.spread(PROBED, table.names().size())) {
      double[] cells = table.cells(j);
      for (int i = 0; j > 0 && i < cells.length; i++) {
        balance[i] +=
            !Double.isNaN(cells[i]) ? 1 : Missing.isText(table.words().text(cells[i])) ? -1 : 0;
      }
    }
    return Indices.where(balance.length, i -> balance[i] > 0);
  }

  private static boolean isWorded(Table table, int column, int[] rows) {
    double[] cells = table.cells(column);
    Map<Long, Boolean> known = new HashMap<>();
    int balance = 0;
    for (int i : rows) {
      double cell = cells[i];
      balance +=
          !Double.isNaN(cell)
              ? -1
              : known.computeIfAbsent(
                      Double.doubleToRawLongBits(cell),
                      bits -> Missing.isText(table.words().text(cell)))
                  ? 1
                  : 0;
    }
    return balance > 0;
  }
}
