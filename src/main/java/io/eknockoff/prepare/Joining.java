package io.eknockoff.prepare;

import io.eknockoff.io.Layout;
import io.eknockoff.io.Metadata;
import io.eknockoff.io.Names;
import io.eknockoff.io.Table;
import io.eknockoff.io.plink.Plink;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * A table with the columns of a second one that the user names.
 *
 * @param roles with the targets by the names that they have in the joined table
 * @param unmatched the rows that a second table lacks
 */
record Joining(Table table, Roles roles, BitSet unmatched) {
  /**
   * The same with one of the other tables, matched by identifier; or by order, if it has one
   * column.
   */
  Joining with(List<Table> seconds, int place, @Nullable String id) {
    Table second = seconds.get(place);
    boolean first = place == 0;
    if (id == null && second.names().size() == 1) {
      return beside(second);
    }
    Matching matching = Matching.of(table, second, id, Codes.of(roles));
    if (matching.count() == 0) {
      throw unrelated(matching, second, id != null);
    }
    matching.refuseRepeats(roles.rows().cluster() != null);
    Names theirs = new Names(second.names());
    // A target's number counts the columns of the first file that is joined.
    List<String> targets =
        roles.targets().stream()
            .flatMap(
                list ->
                    table.names().contains(list)
                        ? Stream.of(list)
                        : theirs.items(List.of(list)).stream())
            .flatMap(
                item ->
                    Names.isNumbers(item) && first
                        ? Indices.take(second.names(), theirs.all(List.of(item))).stream()
                        : Stream.of(item))
            .toList();
    Names ours = new Names(table.names());
    List<String> others =
        theirs
            .items(Stream.concat(roles.rows().columns().stream(), roles.others().stream()).toList())
            .stream()
            .filter(item -> ours.exact(item) < 0 || isPlinks(ours.exact(item)))
            .toList();
    int[] optional =
        Arrays.stream(theirs.present(others))
            .filter(
                k ->
                    ours.exact(second.names().get(k)) < 0
                        || isPlinks(ours.exact(second.names().get(k))))
            .toArray();
    int[] columns =
        Indices.union(
            theirs.present(targets.stream().filter(item -> first || ours.exact(item) < 0).toList()),
            optional);
    Table keyed =
        table
            .noting(second.notes())
            .noting(
                matching.notes(
                    seconds.size() == 1 ? "The target file" : "Target file " + (place + 1)))
            .with(
                table
                    .metadata()
                    .marking(
                        Indices.take(table.names(), matching.own().columns()),
                        Metadata.Mark.IDENTIFIER));
    int[] key = Plink.key(second);
    boolean plinks =
        key.length == 2
            || ArrayUtils.contains(key, 0)
            || (second.names().get(0).equals("1")
                && table.stored().flatMap(Table.Stored::loci).isPresent())
            || (matching.own().columns().length == 2 && Plink.is(table));
    BitSet lacking = (BitSet) unmatched.clone();
    if (columns.length > 0) {
      Arrays.stream(Indices.where(table.rows(), i -> matching.rows()[i] < 0)).forEach(lacking::set);
    }
    IntFunction<String> places =
        i -> {
          String name = matching.own().keys().get(i);
          return table.place(i).contains("'" + name + "'")
              ? table.place(i)
              : table.place(i) + " (" + name + ")";
        };
    return new Joining(
        widened(
            keyed,
            second,
            columns,
            Indices.take(second.names(), columns),
            matching.rows(),
            places,
            plinks),
        roles.with(targets),
        lacking);
  }

  /** SEX and PHENOTYPE stand in every file of genotypes, and give way to the user's own. */
  private boolean isPlinks(int column) {
    return Plink.isPhenotype(table, column) || Plink.isSex(table, column);
  }

  private InputException unrelated(Matching matching, Table second, boolean named) {
    String own = matching.own().keys().get(0);
    String other = matching.other().keys().get(0);
    if (table.metadata().has(table.names().get(0), Metadata.Mark.IDENTIFIER)) {
      return new InputException(
          "None of the table's samples, such as '%s', is among those of %s in the target file, such as '%s'; give them the same names%s.",
          own, matching.other().name(), other, named ? "" : ", or name the identifier with --id");
    }
    Set<String> header = Set.copyOf(table.names());
    boolean turned =
        Arrays.stream(Identifiers.candidates(second))
            .anyMatch(
                k ->
                    2
                            * second.texts(k).stream()
                                .filter(Layout::isWord)
                                .filter(header::contains)
                                .count()
                        > second.rows());
    return turned
        ? new InputException(
            "The target file's identifiers are the names of the table's columns; if the features are in rows, add --transpose.")
        : new InputException(
            "No value of %s in the table, such as '%s', is among those of %s in the target file, such as '%s'%s.",
            matching.own().name(),
            own,
            matching.other().name(),
            other,
            named
                ? ""
                : "; name the identifier with --id, or add --transpose if the features are in rows");
  }

  private Joining beside(Table second) {
    if (second.rows() != table.rows()) {
      throw new InputException(
          "The target file has no identifier, and its %d rows are not the table's %d.",
          second.rows(), table.rows());
    }
    String name =
        second.names().get(0).equals("1") && roles.targets().size() == 1
            ? roles.targets().get(0)
            : second.names().get(0);
    Table noted =
        table.noting(
            List.of("The target file has no identifier, so its rows are matched by their order."));
    return new Joining(
        widened(
            noted,
            second,
            new int[] {0},
            List.of(name),
            Indices.range(table.rows()),
            table.places(),
            false),
        roles,
        unmatched);
  }

  /** A table with some columns of a second one, on its rows at these places; -1 is missing. */
  private Table widened(
      Table first,
      Table second,
      int[] columns,
      List<String> called,
      int[] rows,
      IntFunction<String> places,
      boolean plinks) {
    List<String> names = new ArrayList<>(first.names());
    Map<Integer, double[]> added = new HashMap<>();
    List<String> notes = new ArrayList<>(first.notes());
    for (int c = 0; c < columns.length; c++) {
      int place = names.indexOf(called.get(c));
      if (place >= 0 && !isPlinks(place)) {
        throw new InputException(
            "Two of the files have a column '%s'; give it another name in one of their headers.",
            called.get(c));
      }
      if (place < 0) {
        place = names.size();
        names.add(called.get(c));
      } else {
        notes.add(Text.format("'%s' is taken from the target file.", called.get(c)));
      }
      double[] cells = second.columns().apply(columns[c]);
      added.put(
          place,
          Arrays.stream(rows)
              .mapToDouble(
                  row -> row < 0 ? Double.NaN : first.words().adopt(second.words(), cells[row]))
              .toArray());
    }
    return new Table(
        names,
        first.rows(),
        j -> added.containsKey(j) ? added.get(j).clone() : first.columns().apply(j),
        first.words(),
        places,
        notes,
        first.stored(),
        first.metadata().marking(plinks ? called : List.of(), Metadata.Mark.PLINK));
  }
}
