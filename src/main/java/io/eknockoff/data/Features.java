package io.eknockoff.data;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.DenseColumns;
import io.eknockoff.store.Expansion;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An immutable table of named features: numbers or categories, alone or in groups.
 *
 * <p>The caller's arrays are copied and never changed.
 */
public final class Features {
  private final List<Column> columns;
  private final ColumnStore store;
  private final Units units;
  private final Map<String, BitSet> gaps;

  Features(List<Column> columns, ColumnStore store, List<Unit> units) {
    this(columns, store, new Units(units, columns.size()), Map.of());
  }

  private Features(List<Column> columns, ColumnStore store, Units units, Map<String, BitSet> gaps) {
    this.columns = columns;
    this.store = store;
    this.units = units;
    this.gaps = gaps;
  }

  /** Numeric features named x1, x2, ..., from one array for each row. */
  public static Features of(double[][] rows) {
    return of(rows, defaultNames(rows.length == 0 ? 0 : rows[0].length));
  }

  /** Numeric features with the given names, from one array for each row. */
  public static Features of(double[][] rows, List<String> names) {
    for (int i = 0; i < rows.length; i++) {
      if (rows[i].length != names.size()) {
        throw new InputException(
            "Row %d has %d values but there are %d features.", i + 1, rows[i].length, names.size());
      }
    }
    Builder builder = builder();
    double[] column = new double[rows.length];
    for (int j = 0; j < names.size(); j++) {
      for (int i = 0; i < column.length; i++) {
        column[i] = rows[i][j];
      }
      builder.numeric(names.get(j), column);
    }
    return builder.build();
  }

  /** The names x1, x2, ... */
  @Internal
  public static List<String> defaultNames(int count) {
    return IntStream.rangeClosed(1, count).mapToObj(j -> "x" + j).toList();
  }

  /** Starts a table that is filled one column at a time. */
  public static Builder builder() {
    return new Builder();
  }

  /** The number of rows. */
  public int rows() {
    return store.rows();
  }

  /** The features' names in column order; a group stands once, under its own name. */
  public List<String> names() {
    return units.names();
  }

  /** The same table with the named features tested as one, under a new name. */
  public Features withGroup(String name, List<String> members) {
    return withGroups(Map.of(name, members));
  }

  /** The same table with several groups, each given by its name and its members' names. */
  public Features withGroups(Map<String, List<String>> groups) {
    return new Features(columns, store, units.grouped(groups, columns), gaps);
  }

  /** The same table with the named features as covariates: in every model, and never tested. */
  public Features withAdjusted(List<String> names) {
    return new Features(columns, store, units.adjusted(names), gaps);
  }

  /** The same table, knowing the rows in which some variables were missing and have been filled. */
  @Internal
  public Features withGaps(Map<String, BitSet> rows) {
    return new Features(columns, store, units, rows);
  }

  /** Those rows, by the variable's name; never write to them. */
  @Internal
  public Map<String, BitSet> gaps() {
    return gaps;
  }

  /** The numeric columns' descriptions. */
  @Internal
  public List<Column> columns() {
    return columns;
  }

  /** The standardised columns. */
  @Internal
  public ColumnStore store() {
    return store;
  }

  /** The hypotheses, in column order. */
  @Internal
  public List<Unit> units() {
    return units.all();
  }

  /** The hypotheses that are tested, which leaves out the covariates. */
  @Internal
  public List<Unit> tested() {
    return units.tested();
  }

  /** Whether a feature or a group has this name. */
  @Internal
  public boolean has(String name) {
    return units.place(name) >= 0;
  }

  /** The hypotheses that have any of these names. */
  List<Unit> named(List<String> names) {
    return names.stream().map(units::place).filter(place -> place >= 0).map(units()::get).toList();
  }

  /** The tested hypothesis that a column belongs to; a covariate's column has none. */
  @Internal
  public Optional<Unit> owner(int column) {
    return Optional.of(units.of(column)).filter(unit -> !unit.adjusted());
  }

  /** The tested hypotheses that have any of some columns, in column order. */
  @Internal
  public List<Unit> owning(int[] some) {
    return units.having(some).stream().filter(unit -> !unit.adjusted()).toList();
  }

  /** Whether a column takes more than one value in these rows. */
  @Internal
  public boolean varies(int column) {
    return store.varies(column);
  }

  /** The tested hypotheses that have a column which varies; refuses a table without any. */
  @Internal
  public List<Unit> varied() {
    List<Unit> varied = tested().stream().filter(unit -> unit.has(this::varies)).toList();
    if (varied.isEmpty()) {
      throw new InputException("Every feature is constant, so there is nothing to test.");
    }
    return varied;
  }

  /** The names of the features that take one value in these rows. */
  @Internal
  public List<String> constant() {
    return units().stream().filter(unit -> !unit.has(this::varies)).map(Unit::name).toList();
  }

  /** The columns of the covariates. */
  @Internal
  public int[] adjustedColumns() {
    return Unit.columnsOf(units.covariates());
  }

  /** Some of the rows, on the scale of the whole table. */
  @Internal
  public Features take(int[] rows) {
    return Arrays.equals(rows, Indices.range(rows())) ? this : with(store.take(rows));
  }

  /** Only some of the columns; a unit that has none left is dropped. */
  @Internal
  public Features keeping(IntPredicate wanted) {
    int[] kept = Indices.where(columns.size(), wanted);
    List<Unit> rest = new ArrayList<>();
    for (Unit unit : units()) {
      int[] own = Arrays.stream(unit.columns()).filter(wanted).toArray();
      Arrays.setAll(own, c -> Arrays.binarySearch(kept, own[c]));
      if (own.length > 0) {
        rest.add(new Unit(unit.name(), unit.members(), own, unit.adjusted()));
      }
    }
    return new Features(Indices.take(columns, kept), new DenseColumns(store.columns(kept)), rest);
  }

  /** The same features from another store, on the same scale. */
  @Internal
  public Features with(ColumnStore other) {
    return new Features(columns, other, units, other.rows() == rows() ? gaps : Map.of());
  }

  /** The table with new values in some columns, which are described and standardised anew. */
  @Internal
  public Features withChanged(Map<Integer, float[]> onOldScale) {
    List<Column> described = new ArrayList<>(columns);
    Map<Integer, float[]> values = new HashMap<>();
    onOldScale.forEach(
        (j, old) -> {
          double[] raw = columns.get(j).restore(old);
          described.set(j, Column.describe(columns.get(j).name(), raw, List.of()));
          values.put(j, described.get(j).standardise(raw));
        });
    return new Features(List.copyOf(described), store.replacing(values), units, gaps);
  }

  /** The same table with further covariates after its columns, under a name that is not taken. */
  @Internal
  public Features withCovariates(String name, List<float[]> more) {
    String free = name;
    for (Set<String> taken = columns.stream().map(Column::name).collect(Collectors.toSet());
        taken.contains(free) || has(free); ) {
      free += "'";
    }
    Expansion wider =
        new Expansion(
            store, more.stream().map(values -> new Expansion.Derived(values, new int[0])).toList());
    int[] added = wider.derived(0, more.size());
    List<Column> described = new ArrayList<>(columns);
    for (int j : added) {
      described.add(Column.describe(free + j, Vectors.doubles(wider.store().column(j)), List.of()));
    }
    return new Features(
        List.copyOf(described),
        wider.store(),
        Stream.concat(units().stream(), Stream.of(new Unit(free, List.of(), added, true)))
            .toList());
  }

  /** The columns of those covariates, which stand for none of the user's variables. */
  @Internal
  public int[] addedColumns() {
    return Unit.columnsOf(
        units.covariates().stream().filter(unit -> unit.members().isEmpty()).toList());
  }

  /** The same features with other rows, described and standardised anew. */
  @Internal
  public Features restandardised(float[][] onOldScale) {
    List<Column> described = new ArrayList<>();
    float[][] values = new float[onOldScale.length][];
    for (int j = 0; j < values.length; j++) {
      Column old = columns.get(j);
      double[] raw = old.restore(onOldScale[j]);
      described.add(Column.describe(old.name(), raw, old.labels()));
      values[j] = described.get(j).standardise(raw);
    }
    return new Features(List.copyOf(described), new DenseColumns(values), units, Map.of());
  }

  /** Collects the columns of a table. */
  public static final class Builder {
    private final List<Column> columns = new ArrayList<>();
    private final Map<Integer, float[]> values = new HashMap<>();
    private final List<Unit> units = new ArrayList<>();
    private final Set<String> names = new HashSet<>();
    private int rows;

    private Builder() {}

    /** Adds a column of finite numbers. */
    public Builder numeric(String name, double[] numbers) {
      int first = columns.size();
      add(name, numbers, List.of());
      return close(name, first);
    }

    /** Adds a column of labels, which is one feature however many levels it has. */
    public Builder categorical(String name, List<String> labels) {
      int first = columns.size();
      List<String> levels = labels.stream().distinct().sorted().toList();
      if (levels.size() <= 2) {
        double[] codes = labels.stream().mapToDouble(levels::indexOf).toArray();
        add(name, codes, levels.size() == 2 ? levels : List.of());
        return close(name, first);
      }
      for (String level : levels) {
        double[] marks =
            labels.stream().mapToDouble(label -> label.equals(level) ? 1 : 0).toArray();
        add(name, marks, List.of(level));
      }
      return close(name, first);
    }

    private void add(String name, double[] numbers, List<String> labels) {
      if (names.contains(name)) {
        throw new InputException("Two features are named '%s'.", name);
      }
      if (numbers.length == 0) {
        throw new InputException("Column '%s' has no rows.", name);
      }
      if (rows > 0 && numbers.length != rows) {
        throw new InputException(
            "Column '%s' has %d rows but the others have %d.", name, numbers.length, rows);
      }
      Column column = Column.describe(name, numbers, labels);
      values.put(columns.size(), column.standardise(numbers));
      columns.add(column);
      rows = numbers.length;
    }

    private Builder close(String name, int first) {
      int[] own = IntStream.range(first, columns.size()).toArray();
      names.add(name);
      units.add(new Unit(name, List.of(name), own, false));
      return this;
    }

    /** Adds a column whose values a store will hold, under a name that no other has. */
    @Internal
    public void stored(Column column) {
      units.add(new Unit(column.name(), List.of(column.name()), new int[] {columns.size()}, false));
      columns.add(column);
    }

    /** The same for all the columns of a table. */
    @Internal
    public void stored(Features part) {
      int first = columns.size();
      for (Unit unit : part.units()) {
        units.add(
            new Unit(
                unit.name(),
                unit.members(),
                Arrays.stream(unit.columns()).map(j -> first + j).toArray(),
                false));
      }
      columns.addAll(part.columns);
    }

    /** The columns so far. */
    @Internal
    public List<Column> columns() {
      return Collections.unmodifiableList(columns);
    }

    /** The finished table. */
    public Features build() {
      if (columns.isEmpty()) {
        throw new InputException("There are no features to test.");
      }
      float[][] all =
          IntStream.range(0, columns.size()).mapToObj(values::get).toArray(float[][]::new);
      return new Features(List.copyOf(columns), new DenseColumns(all), List.copyOf(units));
    }

    /** The same, with a store that has a place for every column and holds the stored ones. */
    @Internal
    public Features build(List<Column> described, ColumnStore stored) {
      return new Features(List.copyOf(described), stored.replacing(values), List.copyOf(units));
    }
  }
}
