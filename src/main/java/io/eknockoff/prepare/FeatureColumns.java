package io.eknockoff.prepare;

import io.eknockoff.data.Features;
import io.eknockoff.io.Limits;
import io.eknockoff.io.Metadata;
import io.eknockoff.io.Names;
import io.eknockoff.io.Numbers;
import io.eknockoff.io.Table;
import io.eknockoff.io.plink.Plink;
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
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/** Decides which of a table's columns are features, and builds them on some rows. */
final class FeatureColumns {
  private static final int MOST_LEVELS = 500; // each is a column; more are names or free text
  private static final int IDENTIFYING = 20; // values; with fewer, a column called "id" is a site
  private static final double NEARLY_ALL = 0.9; // of an identifier's values are distinct
  private static final String IDENTIFIERS =
      "Set aside as identifiers (--keep makes one a feature): %s.";

  private final Table table;
  private final Names names;
  private final Roles roles;
  private final int[] rows;
  private final List<String> notes;
  private final Codes codes;

  /** The columns that share each remark, which has a place for their names. */
  private final Map<String, List<String>> remarks = new LinkedHashMap<>();

  /** The features in which each code was read as missing. */
  private final Map<String, List<String>> lacking = new TreeMap<>();

  private final Map<String, Integer> uncalled = new LinkedHashMap<>();

  FeatureColumns(Table table, Names names, Roles roles, int[] rows, List<String> notes) {
    this.table = table;
    this.names = names;
    this.roles = roles;
    this.rows = rows;
    this.notes = notes;
    codes = Codes.of(roles).ofFeature();
  }

  Features build(int[] targets, Run run) {
    int[] adjusted = roles.covariates(names);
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
    Limits.checkTable("The table", rows.length, columns.length, run.memory());
    Optional<StoredColumns> stored =
        table.stored().flatMap(matrix -> StoredColumns.of(matrix, columns, rows, run));
    FeatureShelf shelf =
        new FeatureShelf(rows.length, stored.isPresent() ? 0 : columns.length, run);
    double[] numbers = codes.numbers();
    for (int c = 0; c < columns.length; c++) {
      int column = columns[c];
      if (stored.isEmpty()
          || asText.contains(column)
          || !addStored(stored.get(), column, numbers, shelf)) {
        typed(column, asText.contains(column), named.contains(column))
            .ifPresent(variable -> keep(variable, shelf));
        run.progress("Preparing", c, columns.length);
      }
    }
    remarks.forEach((remark, about) -> notes.add(Text.format(remark, Text.list(about))));
    noteCodes();
    Features features =
        shelf.finish(
            builder -> stored.map(some -> some.complete(builder)).orElseGet(builder::build));
    noteImputed(uncalled, "the variants next to them, and whether a call is missing is not tested");
    Map<String, Integer> counts = new LinkedHashMap<>();
    shelf.imputed().forEach((name, absent) -> counts.put(name, absent.cardinality()));
    noteImputed(counts, shelf.source() + ", without the target");
    Map<String, List<String>> groups = new LinkedHashMap<>();
    roles.groups().forEach((name, members) -> groups.put(name, nameAll(names.all(members))));
    return features.withAdjusted(nameAll(adjusted)).withGroups(groups);
  }

  private void noteCodes() {
    Map<Boolean, List<String>> kinds =
        lacking.keySet().stream().collect(Collectors.partitioningBy(codes::isBeyondLimit));
    kinds.forEach(
        (low, some) -> {
          List<String> columns =
              some.stream()
                  .flatMap(code -> lacking.getOrDefault(code, List.of()).stream())
                  .distinct()
                  .toList();
          if (!some.isEmpty()) {
            notes.add(
                Text.format(
                    low
                        ? "Read as missing, being beyond a detection limit: %s, in %s."
                        : roles.missing().containsAll(some)
                            ? "Read as missing: %s, in %s."
                            : "Read as missing: %s, in %s; --not-missing keeps a code as a value.",
                    Text.list(some.stream().map(code -> "'" + code + "'").toList()),
                    Text.list(columns)));
          }
        });
  }

  private void noteImputed(Map<String, Integer> counts, String from) {
    if (!counts.isEmpty()) {
      notes.add(
          Text.format(
              "%s in %s imputed from %s: %s.",
              Text.count(counts.values().stream().mapToLong(count -> count).sum(), "missing value"),
              Text.count(counts.size(), "column"),
              from,
              Text.list(
                  counts.entrySet().stream()
                      .sorted(Comparator.comparingInt(one -> -one.getValue()))
                      .map(one -> one.getKey() + " (" + one.getValue() + ")")
                      .toList())));
    }
  }

  /** Adds a column by its summary, unless any rule of {@link #typed} could apply to it. */
  private boolean addStored(
      StoredColumns stored, int column, double[] numbers, FeatureShelf shelf) {
    Summary summary = stored.summary(column).orElse(null);
    String name = table.names().get(column);
    if (summary == null
        || table.metadata().has(name, Metadata.Mark.IDENTIFIER)
        || table.metadata().levels().containsKey(name)
        || (summary.whole() && (column == 0 || summary.high() - summary.low() >= rows.length - 1))
        || (summary.whole() && summary.high() - summary.low() > 2 && Names.suggestsIdentifier(name))
        || (summary.gaps() > 0 && roles.strict())
        || Variable.mayHoldCode(summary, numbers)) {
      return false;
    }
    stored.take(column, shelf.builder().columns().size(), summary);
    shelf.builder().stored(Column.describe(name, summary, List.of()));
    if (summary.gaps() > 0) {
      uncalled.put(name, summary.gaps());
    }
    return true;
  }

  private List<String> nameAll(int[] columns) {
    return Indices.take(table.names(), columns);
  }

  private void remark(String remark, String name) {
    remarks.computeIfAbsent(remark, key -> new ArrayList<>()).add(name);
  }

  /** A column as a feature; empty, with a remark, if it is set aside. */
  private Optional<Variable> typed(int column, boolean asText, boolean named) {
    String name = table.names().get(column);
    Metadata known = table.metadata();
    if (!named
        && (known.has(name, Metadata.Mark.DESCRIPTION) || Plink.isPhenotype(table, column))) {
      remark("Set aside because they describe the samples (--keep makes one a feature): %s.", name);
      return Optional.empty();
    }
    if (!named && known.has(name, Metadata.Mark.IDENTIFIER)) {
      // It was a header, or a note says that the files were joined by it.
      return Optional.empty();
    }
    if (!named && (Plink.isIdentifier(table, column) || isNamedIdentifier(column))) {
      remark(IDENTIFIERS, name);
      return Optional.empty();
    }
    Variable variable =
        Variable.of(
                table, column, asText ? Variable.Reading.LABELS : Variable.Reading.NUMBERS, codes)
            .take(rows);
    BitSet absent = variable.gaps();
    if (absent.cardinality() == rows.length
        && ArrayUtils.contains(roles.covariates(names), column)) {
      throw new InputException("Covariate '%s' has no value in any row%s.", name, variable.coded());
    } else if (absent.cardinality() == rows.length) {
      remark("Set aside because they hold no value: %s.", name);
    } else if (!named && variable.isDates()) {
      remark("Set aside as dates or times: %s.", name);
    } else if (!named
        && (variable.levels().size() > Math.min(MOST_LEVELS, table.rows() / 2)
            || isRowNumber(column, variable))) {
      remark(
          variable.isText() && variable.levels().stream().allMatch(Numbers::isNumber)
              ? "Set aside, since their numbers are stored as text (convert any that is a measurement): %s."
              : variable.isText()
                  ? "Set aside as identifiers or free text (--categorical makes one a feature): %s."
                  : IDENTIFIERS,
          name);
    } else {
      if (!absent.isEmpty()) {
        refuseIfStrict(roles, name, table.place(rows[absent.nextSetBit(0)]));
      }
      return Optional.of(variable);
    }
    return Optional.empty();
  }

  private void keep(Variable variable, FeatureShelf shelf) {
    String name = variable.name();
    BitSet absent = variable.gaps();
    if (!absent.isEmpty()) {
      variable
          .lacking()
          .forEach(code -> lacking.computeIfAbsent(code, key -> new ArrayList<>()).add(name));
    }
    if (variable.isText()) {
      describe(name, variable.levels(), variable.labels());
    }
    if (variable.isText() && (variable.levels().size() != 2 || absent.isEmpty())) {
      if (!absent.isEmpty()) {
        remark(
            "A missing value is a level of its own in: %s.",
            name + " (" + absent.cardinality() + ")");
      }
      shelf.categorical(name, variable.labels());
      return;
    }
    variable.codeNote().ifPresent(notes::add);
    double[] values = variable.values();
    if (!absent.isEmpty()) {
      DoubleSummaryStatistics seen =
          Arrays.stream(values).filter(value -> !Double.isNaN(value)).summaryStatistics();
      if (seen.getMin() == seen.getMax()) {
        remark("These hold one value or none, so the feature is whether it is there: %s.", name);
        shelf.categorical(name, Arrays.stream(values).mapToObj(table.words()::text).toList());
        return;
      }
      absent.stream().forEach(i -> values[i] = seen.getAverage());
    }
    shelf.numeric(name, values, absent);
  }

  private void describe(String name, List<String> levels, List<String> labels) {
    remark("Read as categories: %s.", name + " (" + Text.count(levels.size(), "level") + ")");
    if (levels.stream().map(one -> one.toLowerCase(Locale.ROOT)).distinct().count()
        < levels.size()) {
      remark("Some levels differ only in case, and count as different: %s.", name);
    }
    if (levels.stream().filter(Numbers::isNumber).map(Numbers::valueOf).distinct().count()
        < levels.stream().filter(Numbers::isNumber).count()) {
      remark(
          "Some levels differ only in how a number is written, and count as different: %s.", name);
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
    if (!Names.suggestsIdentifier(name)) {
      return false;
    }
    double[] cells = table.columns().apply(column);
    long distinct = Arrays.stream(cells).mapToLong(Double::doubleToRawLongBits).distinct().count();
    return Arrays.stream(table.cells(column))
            .allMatch(cell -> Double.isNaN(cell) || cell == Math.rint(cell))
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
