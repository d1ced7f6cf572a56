package io.eknockoff.prepare;

import io.eknockoff.data.Features;
import io.eknockoff.io.Layout;
import io.eknockoff.io.Limits;
import io.eknockoff.io.Names;
import io.eknockoff.io.Table;
import io.eknockoff.io.plink.Plink;
import io.eknockoff.regression.Imputer;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.Column;
import io.eknockoff.store.Summary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/** Decides which of a table's columns are features, and builds them on some rows. */
final class FeatureColumns {
  private static final int MOST_LEVELS = 500; // each is a column; more are names or free text
  private static final Pattern ID_NAME =
      Pattern.compile("(?i:(.*[^a-z])?id|id[^a-z].*|index|row|rownames?|unnamed: 0)|.*[a-z]I[dD]");
  private static final int IDENTIFYING = 20; // values; with fewer, a column called "id" is a site
  private static final double NEARLY_ALL = 0.9; // of an identifier's values are distinct
  private static final String IDENTIFIERS =
      "Set aside as identifiers (--keep makes one a feature): %s.";

  private final Table table;
  private final Names names;
  private final Roles roles;
  private final int[] rows;
  private final List<String> notes;
  private final Features.Builder builder = Features.builder();
  private final SortedMap<Integer, BitSet> gaps = new TreeMap<>();

  /** The columns that share each remark, which has a place for their names. */
  private final Map<String, List<String>> remarks = new LinkedHashMap<>();

  private final List<Gaps> gapCounts = new ArrayList<>();
  private final double[] codes;
  private int width;

  FeatureColumns(Table table, Names names, Roles roles, int[] rows, List<String> notes) {
    this.table = table;
    this.names = names;
    this.roles = roles;
    this.rows = rows;
    this.notes = notes;
    codes = Variable.codes(roles.missing());
  }

  Features build(int[] targets, Run run) {
    int[] adjusted = names.all(roles.adjusted());
    int[] unwanted = Indices.union(targets, names.all(roles.excluded()));
    for (int j : adjusted) {
      if (ArrayUtils.contains(unwanted, j)) {
        throw new InputException(
            "Column '%s' cannot be a covariate and also a target or excluded.",
            table.names().get(j));
      }
    }
    int[] wanted =
        roles.features().isEmpty()
            ? Indices.range(table.names().size())
            : Indices.union(names.all(roles.features()), adjusted);
    Set<Integer> asText =
        Arrays.stream(names.all(roles.categorical())).boxed().collect(Collectors.toSet());
    Set<Integer> named = new HashSet<>(asText);
    Arrays.stream(adjusted).forEach(named::add);
    names.items(roles.features()).forEach(item -> named.add(names.exact(item)));
    Arrays.stream(names.all(roles.kept())).forEach(named::add);
    int[] columns = Indices.minus(wanted, unwanted);
    if (!roles.listedOrder()) {
      Arrays.sort(columns);
    }
    Optional<StoredColumns> stored =
        table.stored().map(matrix -> new StoredColumns(matrix, columns, rows, run));
    boolean stays = stored.filter(StoredColumns::stays).isPresent();
    Limits.checkTable(
        "The table", rows.length, columns.length, stays ? 0 : Float.BYTES, run.memory());
    for (int c = 0; c < columns.length; c++) {
      int column = columns[c];
      if (stored.isEmpty() || asText.contains(column) || !addStored(stored.get(), column)) {
        add(column, asText.contains(column), named.contains(column));
        run.progress("Preparing", c, columns.length);
      }
    }
    remarks.forEach((remark, about) -> notes.add(Text.format(remark, Text.list(about))));
    Features features = stored.map(some -> some.complete(builder)).orElseGet(builder::build);
    if (!gapCounts.isEmpty()) {
      notes.add(imputed(features, "the variants next to them", gapCounts));
    }
    if (!gaps.isEmpty()) {
      notes.add(
          imputed(
              features,
              "the other features",
              gaps.entrySet().stream()
                  .map(one -> new Gaps(one.getKey(), one.getValue().cardinality()))
                  .toList()));
    }
    Map<String, List<String>> groups = new LinkedHashMap<>();
    roles.groups().forEach((name, members) -> groups.put(name, nameAll(names.all(members))));
    return (gaps.isEmpty() ? features : Imputer.fill(features, gaps, run))
        .withAdjusted(nameAll(adjusted))
        .withGroups(groups);
  }

  /** How many values a column of the features lacked. */
  private record Gaps(int position, int count) {}

  private static String imputed(Features features, String from, List<Gaps> all) {
    List<String> counts =
        all.stream()
            .sorted(Comparator.comparingInt(one -> -one.count))
            .map(one -> features.columns().get(one.position).name() + " (" + one.count + ")")
            .toList();
    return Text.format(
        "%s in %s imputed from %s, without the target: %s.",
        Text.count(all.stream().mapToLong(Gaps::count).sum(), "missing value"),
        Text.count(all.size(), "column"),
        from,
        Text.list(counts));
  }

  /** Adds a column by its summary, unless any rule of {@link #add} could apply to it. */
  private boolean addStored(StoredColumns stored, int column) {
    Summary summary = stored.summary(column).orElse(null);
    String name = table.names().get(column);
    if (summary == null
        || (summary.whole() && (column == 0 || summary.high() - summary.low() >= rows.length - 1))
        || (summary.gaps() > 0 && roles.strict())
        || Variable.mayHoldCode(summary, codes)) {
      return false;
    }
    stored.take(column, width, summary);
    builder.stored(Column.describe(name, summary, List.of()));
    if (summary.gaps() > 0) {
      gapCounts.add(new Gaps(width, summary.gaps()));
    }
    width++;
    return true;
  }

  private List<String> nameAll(int[] columns) {
    return Indices.take(table.names(), columns);
  }

  private void remark(String remark, String name) {
    remarks.computeIfAbsent(remark, key -> new ArrayList<>()).add(name);
  }

  private void add(int column, boolean asText, boolean named) {
    String name = table.names().get(column);
    if (!named && (Plink.isIdentifier(table, column) || isNamedIdentifier(column))) {
      remark(IDENTIFIERS, name);
      return;
    }
    Variable variable = Variable.of(table, column, asText, roles.missing()).take(rows);
    BitSet absent = variable.gaps();
    if (absent.cardinality() == rows.length) {
      remark("Set aside because they hold no value: %s.", name);
    } else if (!named && variable.isDates()) {
      remark("Set aside as dates or times: %s.", name);
    } else if (!named
        && (variable.levels().size() > Math.min(MOST_LEVELS, table.rows() / 2)
            || isRowNumber(column, variable))) {
      remark(
          variable.isText()
              ? "Set aside as identifiers or free text (--categorical makes one a feature): %s."
              : IDENTIFIERS,
          name);
    } else {
      if (!absent.isEmpty()) {
        refuseIfStrict(roles, name, table.place(rows[absent.nextSetBit(0)]));
      }
      keep(variable, absent);
    }
  }

  private void keep(Variable variable, BitSet absent) {
    if (variable.isText()) {
      describe(variable.name(), variable.levels(), variable.labels());
    }
    if (variable.levels().size() > 2 || (variable.isText() && absent.isEmpty())) {
      if (!absent.isEmpty()) {
        remark(
            "A missing value is a level of its own in: %s.",
            variable.name() + " (" + absent.cardinality() + ")");
      }
      List<String> labels = variable.labels();
      builder.categorical(variable.name(), labels);
      long levels = labels.stream().distinct().count();
      width += levels > 2 ? (int) levels : 1;
      return;
    }
    variable.codeNote().ifPresent(notes::add);
    double[] values = variable.values();
    if (!absent.isEmpty()) {
      DoubleSummaryStatistics seen =
          Arrays.stream(values).filter(value -> !Double.isNaN(value)).summaryStatistics();
      double fill = seen.getMin() == seen.getMax() ? seen.getMin() : seen.getAverage();
      absent.stream().forEach(i -> values[i] = fill);
      gaps.put(width, absent);
    }
    builder.numeric(variable.name(), values);
    width++;
  }

  private void describe(String name, List<String> levels, List<String> labels) {
    remark("Read as categories: %s.", name + " (" + Text.count(levels.size(), "level") + ")");
    if (levels.stream().map(one -> one.toLowerCase(Locale.ROOT)).distinct().count()
        < levels.size()) {
      remark("Some levels differ only in case, and count as different: %s.", name);
    }
    Map<String, Integer> sizes = new HashMap<>();
    labels.forEach(label -> sizes.merge(label, 1, Integer::sum));
    Optional<String> lone =
        levels.stream().filter(one -> sizes.getOrDefault(one, 0) == 1).findFirst();
    lone.ifPresent(
        one -> remark("A level with a single row may be a slip: %s.", name + " ('" + one + "')"));
  }

  /** Called like an identifier, and holding text or whole numbers of many values. */
  private boolean isNamedIdentifier(int column) {
    String name = table.names().get(column);
    if (!name.equals(Layout.ROW_NAMES) && !ID_NAME.matcher(name).matches()) {
      return false;
    }
    double[] cells = table.cells(column);
    long distinct = Arrays.stream(cells).mapToLong(Double::doubleToRawLongBits).distinct().count();
    return Arrays.stream(cells).allMatch(cell -> Double.isNaN(cell) || cell == Math.rint(cell))
        && distinct > Math.min(IDENTIFYING, table.rows() / 2);
  }

  /**
   * Whole numbers that count the rows, or that differ in nearly every row of a first column with no
   * name.
   */
  private boolean isRowNumber(int column, Variable variable) {
    double[] cells =
        variable.isText()
            ? new double[0]
            : rows.length == table.rows() ? variable.values() : table.cells(column);
    if (cells.length < 3 || cells[0] != Math.rint(cells[0])) {
      return false;
    }
    boolean unnamed =
        column == 0 && (variable.name().equals("1") || variable.name().matches("[A-Z]*ID"));
    return IntStream.range(1, cells.length).allMatch(i -> cells[i] == cells[0] + i)
        || (unnamed
            && Arrays.stream(cells).allMatch(cell -> cell == Math.rint(cell))
            && Arrays.stream(cells).distinct().count() > NEARLY_ALL * cells.length);
  }

  static void refuseIfStrict(Roles roles, String name, String place) {
    if (roles.strict()) {
      throw new InputException(
          "Column '%s' has no value in %s, and --strict forbids missing values.", name, place);
    }
  }
}
