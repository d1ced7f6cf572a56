package io.eknockoff.io;

import io.eknockoff.data.Features;
import io.eknockoff.regression.Imputer;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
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
import java.util.stream.Stream;

/** Decides which of a table's columns are features, and builds them on some rows. */
final class FeatureColumns {
  private static final int MOST_LEVELS = 500;
  private static final Pattern ID_NAME =
      Pattern.compile("(?i:(.*[^a-z])?id|id[^a-z].*|index|row|rownames?|unnamed: 0)|.*[a-z]I[dD]");
  private static final List<Double> CODES = List.of(-99.0, -999.0, -9999.0, 999.0, 9999.0, 99999.0);

  private final Table table;
  private final Names names;
  private final Roles roles;
  private final int[] rows;
  private final List<String> notes;
  private final Features.Builder builder = Features.builder();
  private final SortedMap<Integer, BitSet> gaps = new TreeMap<>();

  /** The columns that share each remark, which has a place for their names. */
  private final Map<String, List<String>> remarks = new LinkedHashMap<>();

  private int width;

  FeatureColumns(Table table, Names names, Roles roles, int[] rows, List<String> notes) {
    this.table = table;
    this.names = names;
    this.roles = roles;
    this.rows = rows;
    this.notes = notes;
  }

  Features build(int[] targets, Run run) {
    int[] adjusted = names.all(roles.adjusted());
    int[] unwanted = Indices.union(targets, names.all(roles.excluded()));
    for (int j : adjusted) {
      if (Indices.contains(unwanted, j)) {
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
    int[] columns = Arrays.stream(Indices.minus(wanted, unwanted)).sorted().toArray();
    Limits.checkCells("The table", 4.0 * columns.length * rows.length, run.memory());
    for (int c = 0; c < columns.length; c++) {
      add(columns[c], asText.contains(columns[c]), named.contains(columns[c]));
      run.progress("Preparing", c, columns.length);
    }
    remarks.forEach((remark, about) -> notes.add(Text.format(remark, Text.list(about))));
    Features features = builder.build();
    if (!gaps.isEmpty()) {
      notes.add(
          Text.format(
              "%s in %s imputed from the other features, without the target: %s.",
              Text.count(
                  gaps.values().stream().mapToLong(BitSet::cardinality).sum(), "missing value"),
              Text.count(gaps.size(), "column"),
              Text.list(
                  gaps.entrySet().stream()
                      .sorted(Comparator.comparingInt(entry -> -entry.getValue().cardinality()))
                      .map(
                          entry ->
                              features.columns().get(entry.getKey()).name()
                                  + " ("
                                  + entry.getValue().cardinality()
                                  + ")")
                      .toList())));
    }

    Map<String, List<String>> groups = new LinkedHashMap<>();
    roles.groups().forEach((name, members) -> groups.put(name, nameAll(names.all(members))));
    return (gaps.isEmpty() ? features : Imputer.fill(features, gaps, run))
        .withAdjusted(nameAll(adjusted))
        .withGroups(groups);
  }

  private List<String> nameAll(int[] columns) {
    return Arrays.stream(columns).mapToObj(table.names()::get).toList();
  }

  private void remark(String remark, String name) {
    remarks.computeIfAbsent(remark, key -> new ArrayList<>()).add(name);
  }

  private void add(int column, boolean asText, boolean named) {
    String name = table.names().get(column);
    if (!named && (Plink.isIdentifier(table, column) || isNamedIdentifier(column))) {
      remark("Set aside as identifiers (--keep makes one a feature): %s.", name);
      return;
    }
    Variable variable =
        Variable.of(table, column, asText, Plink.missing(table, column, roles.missing()))
            .take(rows);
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
              : "Set aside as identifiers (--keep makes one a feature): %s.",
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
      remark(
          "Read as categories: %s.",
          variable.name() + " (" + Text.count(variable.levels().size(), "level") + ")");
      if (variable.levels().stream().map(level -> level.toLowerCase(Locale.ROOT)).distinct().count()
          < variable.levels().size()) {
        remark("Some levels differ only in case, and count as different: %s.", variable.name());
      }
      Map<String, Long> sizes =
          variable.labels().stream()
              .collect(Collectors.groupingBy(label -> label, TreeMap::new, Collectors.counting()));
      sizes.entrySet().stream()
          .filter(level -> level.getValue() == 1 && !level.getKey().isEmpty())
          .findFirst()
          .ifPresent(
              level ->
                  remark(
                      "A level with a single row may be a slip: %s.",
                      variable.name() + " ('" + level.getKey() + "')"));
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
    codeNote(variable).ifPresent(notes::add);
    double[] values = variable.values();
    if (!absent.isEmpty()) {
      DoubleSummaryStatistics seen =
          Arrays.stream(values).filter(value -> !Double.isNaN(value)).summaryStatistics();
      absent.stream()
          .forEach(
              i -> values[i] = seen.getMin() == seen.getMax() ? seen.getMin() : seen.getAverage());
      gaps.put(width, absent);
    }
    builder.numeric(variable.name(), values);
    width++;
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
        && distinct > Math.min(20, table.rows() / 2);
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
            && Arrays.stream(cells).distinct().count() > 0.9 * cells.length);
  }

  static void refuseIfStrict(Roles roles, String name, String place) {
    if (roles.strict()) {
      throw new InputException(
          "Column '%s' has no value in %s, and --strict forbids missing values.", name, place);
    }
  }

  /** A note if a value far from all others is a customary code for "missing". */
  static Optional<String> codeNote(Variable variable) {
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    for (double value : variable.values()) {
      low = value < low ? value : low;
      high = value > high ? value : high;
    }
    return Stream.of(low, high)
        .filter(CODES::contains)
        .filter(
            code ->
                Arrays.stream(variable.values())
                    .noneMatch(value -> value != code && value / code > 0.5))
        .findFirst()
        .map(
            code ->
                Text.format(
                    "Column '%s' holds %s, far from its other values; if that means missing, add --missing=%2$s.",
                    variable.name(), Text.plain(code)));
  }
}
