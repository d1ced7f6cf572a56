package io.eknockoff.data;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.NameIndex;
import io.eknockoff.store.Column;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A table's hypotheses in column order, found by name or by column without a search. */
final class Units {
  private final List<Unit> all;
  private final List<Unit> tested;
  private final List<Unit> covariates;
  private final List<String> names;
  private final int[] places;
  private @Nullable NameIndex index;

  /** Each of so many columns belongs to one of them. */
  Units(List<Unit> all, int width) {
    this.all = all;
    covariates = all.stream().filter(Unit::adjusted).toList();
    tested = covariates.isEmpty() ? all : all.stream().filter(unit -> !unit.adjusted()).toList();
    names = Unit.namesOf(all);
    places = new int[width];
    for (int u = 0; u < all.size(); u++) {
      for (int column : all.get(u).columns()) {
        places[column] = u;
      }
    }
  }

  List<Unit> all() {
    return all;
  }

  List<Unit> tested() {
    return tested;
  }

  List<Unit> covariates() {
    return covariates;
  }

  List<String> names() {
    return names;
  }

  /** The one that has a column. */
  Unit of(int column) {
    return all.get(places[column]);
  }

  /** Those that have any of some columns, in their own order. */
  List<Unit> having(int[] columns) {
    return Arrays.stream(columns)
        .map(j -> places[j])
        .distinct()
        .sorted()
        .mapToObj(all::get)
        .toList();
  }

  /** The place of a name, or -1. */
  synchronized int place(String name) {
    if (index == null) {
      index = new NameIndex(names);
    }
    return index.find(name);
  }

  /** The same with some as covariates. */
  Units adjusted(List<String> chosen) {
    List<Unit> changed = new ArrayList<>(all);
    for (String name : chosen) {
      int place = place(name);
      if (place < 0) {
        throw new InputException("There is no feature '%s' to adjust for.", name);
      }
      changed.set(place, new Unit(name, all.get(place).members(), all.get(place).columns(), true));
    }
    if (changed.stream().allMatch(Unit::adjusted)) {
      throw new InputException("Every feature is a covariate, so nothing is left to test.");
    }
    return chosen.isEmpty() ? this : new Units(List.copyOf(changed), places.length);
  }

  /** The same with the members of each group as one, in the place of its first. */
  Units grouped(Map<String, List<String>> groups, List<Column> columns) {
    if (groups.isEmpty()) {
      return this;
    }
    BitSet taken = new BitSet();
    List<Unit> merged = new ArrayList<>();
    groups.forEach((name, members) -> merged.add(group(name, members, columns, taken)));
    @Nullable Unit[] kept = all.toArray(Unit[]::new);
    taken.stream().forEach(u -> kept[u] = null);
    for (Unit group : merged) {
      int namesake = place(group.name());
      if (namesake >= 0 && !taken.get(namesake)) {
        throw new InputException("Group '%s' has the name of another feature.", group.name());
      }
      kept[places[group.columns()[0]]] = group;
    }
    return new Units(Stream.of(kept).filter(Objects::nonNull).toList(), places.length);
  }

  private Unit group(String name, List<String> members, List<Column> columns, BitSet taken) {
    List<Unit> parts = new ArrayList<>();
    for (String member : members) {
      int place = place(member);
      if (place < 0 || taken.get(place) || all.get(place).adjusted()) {
        throw new InputException(
            "Group '%s' lists '%s', which is not a tested feature or is in a group already.",
            name, member);
      }
      taken.set(place);
      parts.add(all.get(place));
    }
    if (parts.isEmpty()) {
      throw new InputException("Group '%s' has no members.", name);
    }
    int[] positions = Unit.columnsOf(parts);
    Arrays.sort(positions);
    List<String> variables =
        Indices.take(columns, positions).stream().map(Column::name).distinct().toList();
    return new Unit(name, variables, positions, false);
  }
}
