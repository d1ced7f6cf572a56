package io.eknockoff.prepare;

import io.eknockoff.io.Layout;
import io.eknockoff.io.Metadata;
import io.eknockoff.io.Names;
import io.eknockoff.io.Table;
import io.eknockoff.io.plink.Plink;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.NameIndex;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The row of a second table that belongs to each of a first one's.
 *
 * @param rows -1 where there is none
 * @param respelt one pair of identifiers that match although they are written differently, or empty
 */
record Matching(Identifiers own, Identifiers other, int[] rows, String respelt) {
  private static final int NAMED = 3; // rows without a match, which are enough to show the cause

  /**
   * By the columns that the user names, or else by the likeliest that match well.
   *
   * @param id one name for both tables, one for each, or two that both have and that make one key
   */
  static Matching of(Table table, Table second, @Nullable String id, Codes codes) {
    List<Matching> tried = new ArrayList<>();
    Pairs pairs =
        (own, separator, other) ->
            tried.add(
                between(
                    Identifiers.of(table, codes, separator, own),
                    Identifiers.of(second, codes, separator, other)));
    if (id == null) {
      likely(table, second, pairs);
    } else {
      named(table, second, id, pairs);
    }
    // Row numbers match in any two files, so they count only if nothing else does. Other columns
    // than the likeliest may share a few values by chance.
    long half = Math.min(table.rows(), second.rows()) / 2;
    List<Matching> real =
        tried.stream()
            .filter(one -> !one.isCounts() && one.count() > (one.isLikely() ? 0 : half))
            .toList();
    List<Matching> open =
        real.isEmpty()
            ? tried.stream().filter(one -> one.isLikely() || one.equals(tried.get(0))).toList()
            : real;
    long most = open.stream().mapToLong(Matching::count).max().orElseThrow();
    List<Matching> good = open.stream().filter(one -> 2 * one.count() >= most).toList();
    good.forEach(good.get(0)::refuseOther);
    return good.get(0);
  }

  private boolean isLikely() {
    return own.isLikely() && other.isLikely();
  }

  /** Refuses a second way to join, by a single column of unique names, that pairs other rows. */
  private void refuseOther(Matching rival) {
    if (own.columns().length + other.columns().length == 2
        && !rival.own.hasRepeats()
        && !rival.other.hasRepeats()
        && IntStream.range(0, rows.length)
            .anyMatch(i -> rows[i] >= 0 && rival.rows[i] >= 0 && rows[i] != rival.rows[i])) {
      throw new InputException(
          "The files can be joined by %s to %s, or by %s to %s, which pairs other rows; choose with --id.",
          own.name(), other.name(), rival.own.name(), rival.other.name());
    }
  }

  /** Hears of the columns of a key in each table, and of what joins their parts. */
  private interface Pairs {
    void offer(int[] own, String separator, int[] other);

    default void offer(int own, int other) {
      offer(new int[] {own}, "", new int[] {other});
    }
  }

  private static void named(Table table, Table second, String id, Pairs pairs) {
    Names own = new Names(table.names());
    Names other = new Names(second.names());
    List<String> items = other.items(List.of(id));
    if (items.size() > 2) {
      throw new InputException("--id takes one name or two, not '%s'.", id);
    }
    if (items.size() == 2 && own.present(items).length == 2 && other.present(items).length == 2) {
      pairs.offer(own.all(items), Identifiers.PAIR, other.all(items));
      return;
    }
    // Samples that were a header or a VCF's have no column to name.
    boolean nameless = table.metadata().has(table.names().get(0), Metadata.Mark.IDENTIFIER);
    int first =
        nameless && own.present(items.subList(0, 1)).length == 0 ? 0 : own.one(items.get(0));
    pairs.offer(first, other.one(items.get(items.size() - 1)));
  }

  private static void likely(Table table, Table second, Pairs pairs) {
    int[] own = Plink.key(table);
    boolean bare = own.length > 0 && second.names().size() > 2 && second.names().get(0).equals("1");
    int[] other = bare ? new int[] {0, 1} : Plink.key(second);
    if (own.length == 2 && other.length == 2) {
      pairs.offer(own, Identifiers.PAIR, other);
    }
    int[] ownColumns =
        own.length > 0 ? new int[] {own[own.length - 1]} : Identifiers.candidates(table);
    int[] otherColumns =
        other.length > 0 && !bare
            ? new int[] {other[other.length - 1]}
            : Identifiers.candidates(second);
    if ((own.length == 2) != (other.length == 2)) {
      // As PLINK names a sample in a VCF.
      pairs.offer(
          own.length > 0 ? own : new int[] {0}, "_", other.length > 0 ? other : new int[] {0});
    }
    Names names = new Names(second.names());
    for (int j : ownColumns) {
      int[] namesake = names.present(List.of(table.names().get(j)));
      if (namesake.length == 1 && (j == ownColumns[0] || isUnique(table, j))) {
        pairs.offer(j, namesake[0]);
      }
    }
    if (bare) {
      pairs.offer(ownColumns[0], 1);
    }
    int[] others =
        Arrays.stream(otherColumns)
            .filter(k -> k == otherColumns[0] || isUnique(second, k))
            .toArray();
    for (int j : ownColumns) {
      if (j == ownColumns[0] || isUnique(table, j)) {
        Arrays.stream(others).forEach(k -> pairs.offer(j, k));
      }
    }
  }

  private static boolean isUnique(Table table, int column) {
    return !new NameIndex(table.texts(column)).hasRepeats();
  }

  /** As they are written; or in their loose form, if that matches more. */
  private static Matching between(Identifiers own, Identifiers other) {
    Matching exact = new Matching(own, other, places(own.keys(), other.keys()), "");
    if (exact.count() == own.keys().size()) {
      return exact;
    }
    int[] rows = places(Identifiers.comparable(own.keys()), Identifiers.comparable(other.keys()));
    int[] gained = Indices.where(rows.length, i -> rows[i] >= 0 && exact.rows[i] < 0);
    // A name that has its exact match has no other.
    Set<Integer> taken = Arrays.stream(exact.rows).boxed().collect(Collectors.toSet());
    int[] free = Arrays.stream(gained).filter(i -> !taken.contains(rows[i])).toArray();
    if (free.length == 0) {
      return exact;
    }
    int[] all = exact.rows.clone();
    Arrays.stream(free).forEach(i -> all[i] = rows[i]);
    return new Matching(
        own,
        other,
        all,
        Text.format(
            "'%s' is taken for '%s'", own.keys().get(free[0]), other.keys().get(all[free[0]])));
  }

  private static int[] places(List<String> own, List<String> other) {
    NameIndex index = new NameIndex(other);
    return own.stream().mapToInt(key -> key.isEmpty() ? -1 : index.find(key)).toArray();
  }

  /** The first table's rows that have a match. */
  long count() {
    return Arrays.stream(rows).filter(row -> row >= 0).count();
  }

  private boolean isCounts() {
    return own.isCount() || other.isCount();
  }

  /** Refuses a matched identifier that stands twice; in the first table, only if it must not. */
  void refuseRepeats(boolean ownMayRepeat) {
    Set<String> matched =
        Arrays.stream(rows)
            .filter(row -> row >= 0)
            .mapToObj(other.keys()::get)
            .collect(Collectors.toSet());
    refuseRepeats(other, "target file", i -> matched.contains(other.keys().get(i)), "");
    if (!ownMayRepeat) {
      refuseRepeats(
          own,
          "table",
          i -> rows[i] >= 0,
          ", give --cluster if a subject has several rows, or spread a table with a row for each sample and feature into columns");
    }
  }

  private static void refuseRepeats(Identifiers ids, String what, IntPredicate used, String more) {
    Set<String> seen = new HashSet<>();
    for (int i : Indices.where(ids.keys().size(), used)) {
      if (!seen.add(ids.keys().get(i))) {
        throw new InputException(
            "The identifier %s of the %s is '%s' for a second time in %s; name a column of unique ones with --id%s.",
            ids.name(), what, ids.keys().get(i), ids.table().place(i), more);
      }
    }
  }

  /** How many rows of a file that is called so matched, and a few that did not. */
  List<String> notes(String file) {
    BitSet used = new BitSet();
    Arrays.stream(rows).filter(row -> row >= 0).forEach(used::set);
    List<String> notes = new ArrayList<>();
    notes.add(
        Text.format(
            "%s is joined by %s: %d rows match, %s and %s do not.",
            file,
            own.name().equals(other.name())
                    || own.table().names().get(own.columns()[0]).equals(Layout.ROW_NAMES)
                ? other.name()
                : own.name() + " to its " + other.name(),
            count(),
            lacking(own, i -> rows[i] < 0, "the table's"),
            lacking(other, i -> !used.get(i), "its own")));
    if (!respelt.isEmpty()) {
      notes.add("Some identifiers match although they are written differently: " + respelt + ".");
    }
    return notes;
  }

  private static String lacking(Identifiers ids, IntPredicate unmatched, String whose) {
    List<String> names =
        Arrays.stream(Indices.where(ids.keys().size(), unmatched))
            .mapToObj(i -> ids.keys().get(i).isEmpty() ? ids.table().place(i) : ids.keys().get(i))
            .toList();
    return names.size()
        + " of "
        + whose
        + (names.isEmpty() ? "" : " (" + Text.list(names, NAMED) + ")");
  }
}
