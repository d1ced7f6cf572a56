package io.eknockoff.prepare;

import io.eknockoff.io.Cells;
import io.eknockoff.io.Layout;
import io.eknockoff.io.Limits;
import io.eknockoff.io.Missing;
import io.eknockoff.io.Names;
import io.eknockoff.io.Table;
import io.eknockoff.io.plink.Plink;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tables made from tables: turned on their side, or joined by an identifier. */
@Internal
public final class Reshaping {
  private Reshaping() {}

  /** A table whose rows are variables, named by its first column, and whose columns are samples. */
  public static Table transposed(Table table, long memory) {
    Limits.checkTable("The table", table.names().size(), table.rows(), Double.BYTES, memory);
    List<String> notes = new ArrayList<>(table.notes());
    List<String> samples = table.names().subList(1, table.names().size());
    if (samples.isEmpty()) {
      throw new InputException(
          "A table with features in rows needs a column of their names and then a column for each sample.");
    }
    double[] labels = table.cells(0);
    if (Arrays.stream(labels)
        .anyMatch(label -> !Double.isNaN(label) && label != Math.rint(label))) {
      throw new InputException(
          "With features in rows the first column must name them, but it holds numbers such as %s.",
          table.texts(0).get(0));
    }
    Cells cells = new Cells(table.rows());
    IntStream.range(1, table.names().size()).forEach(j -> cells.add(table.cells(j)));
    double[] ids = samples.stream().mapToDouble(table.words()::cell).toArray();
    List<String> names =
        Layout.distinct(Stream.concat(Stream.of(""), table.texts(0).stream()).toList(), notes);
    IntFunction<double[]> columns = j -> j == 0 ? ids.clone() : cells.column(j - 1);
    IntFunction<String> places = i -> "sample '" + samples.get(i) + "'";
    return new Table(names, samples.size(), columns, table.words(), places, notes);
  }

  /**
   * The table with the named columns of a second one, matched by identifier.
   *
   * @param optional further columns to take from it, if the first table lacks them
   * @param id the identifier's column in both, or its two names separated by a comma; by default
   *     the first columns
   */
  public static Table joined(
      Table table, Table second, List<String> wanted, List<String> optional, @Nullable String id) {
    Names secondNames = new Names(second.names());
    if (id == null && second.names().size() == 1) {
      return beside(table, second, wanted);
    }
    List<String> ids = id == null ? List.of() : secondNames.items(List.of(id));
    int ownId =
        ids.isEmpty()
            ? (Plink.isIdentifier(table, 1) ? 1 : 0)
            : new Names(table.names()).one(ids.get(0));
    int namesake = Math.max(0, secondNames.exact(table.names().get(ownId)));
    int secondId = ids.isEmpty() ? namesake : secondNames.one(ids.get(ids.size() - 1));
    Map<String, Integer> own = index(table, ownId, "table");
    Map<String, Integer> other = index(second, secondId, "target file");
    int[] match =
        table.texts(ownId).stream().mapToInt(key -> other.getOrDefault(key(key), -1)).toArray();
    long matched = Arrays.stream(match).filter(row -> row >= 0).count();
    if (matched == 0) {
      throw new InputException(
          "No value of '%s' in the table is among those of '%s' in the target file; name the identifier with --id.",
          table.names().get(ownId), second.names().get(secondId));
    }
    List<String> notes = new ArrayList<>(table.notes());
    notes.addAll(second.notes());
    notes.add(
        Text.format(
            "The target file is joined by '%s': %d rows match, %d of the table's and %d of its own do not.",
            table.names().get(ownId), matched, own.size() - matched, other.size() - matched));
    List<String> names = new ArrayList<>(table.names());
    List<double[]> added = new ArrayList<>();
    Names ownNames = new Names(table.names());
    List<String> lacking =
        optional.stream()
            .filter(name -> ownNames.exact(name) < 0 && secondNames.exact(name) >= 0)
            .toList();
    for (int column : Indices.union(secondNames.all(wanted), secondNames.all(lacking))) {
      if (names.contains(second.names().get(column))) {
        throw new InputException(
            "Both the table and the target file have a column '%s'.", second.names().get(column));
      }

      names.add(second.names().get(column));
      added.add(adopted(second, column, table, match));
    }
    int width = table.names().size();
    // As text the identifier is set aside, whatever it is called.
    double[] keys =
        table.texts(ownId).stream().mapToDouble(key -> table.words().cell("#" + key)).toArray();
    IntFunction<double[]> columns =
        j -> j == ownId ? keys.clone() : j < width ? table.cells(j) : added.get(j - width).clone();
    IntFunction<String> places =
        i -> table.place(i) + " (" + table.words().text(keys[i]).substring(1) + ")";
    // An identifier among a matrix's numbers has become text.
    Optional<Table.Stored> stored = table.stored().filter(matrix -> ownId < matrix.first());
    return new Table(names, table.rows(), columns, table.words(), places, notes, stored);
  }

  /** A target file of one column has no identifier, so its rows are matched by their order. */
  private static Table beside(Table table, Table second, List<String> wanted) {
    if (second.rows() != table.rows()) {
      throw new InputException(
          "The target file has no identifier, and its %d rows are not the table's %d.",
          second.rows(), table.rows());
    }
    String name =
        second.names().get(0).equals("1") && wanted.size() == 1
            ? wanted.get(0)
            : second.names().get(0);
    if (table.names().contains(name)) {
      throw new InputException(
          "The table has a column '%s' already; give the target file's column another name, such as --target y.",
          name);
    }
    double[] cells = adopted(second, 0, table, Indices.range(table.rows()));
    List<String> names = Stream.concat(table.names().stream(), Stream.of(name)).toList();
    List<String> notes = new ArrayList<>(table.notes());
    notes.add("The target file has no identifier, so its rows are matched by their order.");
    IntFunction<double[]> columns = j -> j < table.names().size() ? table.cells(j) : cells.clone();
    return new Table(
        names, table.rows(), columns, table.words(), table.places(), notes, table.stored());
  }

  /** Some rows of a column, as cells of another table; row -1 is missing. */
  private static double[] adopted(Table from, int column, Table into, int[] rows) {
    double[] cells = from.cells(column);
    DoubleUnaryOperator adopt =
        cell -> Double.isNaN(cell) ? into.words().cell(from.words().text(cell)) : cell;
    return Arrays.stream(rows)
        .mapToDouble(row -> row < 0 ? Double.NaN : adopt.applyAsDouble(cells[row]))
        .toArray();
  }

  /** A header's 007 and a cell's 7 are the same identifier. */
  static String key(String text) {
    return text.replaceFirst("^0+(?=\\d+$)", "");
  }

  private static Map<String, Integer> index(Table table, int column, String what) {
    Map<String, Integer> rows = new HashMap<>();
    for (String text : table.texts(column)) {
      int row = rows.size();
      if (Missing.inText(text) || rows.put(key(text), row) != null) {
        throw new InputException(
            "The identifier '%s' of the %s is %s in %s; name a column of unique ones with --id.",
            table.names().get(column),
            what,
            Missing.inText(text) ? "missing" : "'" + text + "' for a second time",
            table.place(row));
      }
    }
    return rows;
  }
}
