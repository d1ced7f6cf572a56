package io.eknockoff.prepare;

import io.eknockoff.io.Layout;
import io.eknockoff.io.Names;
import io.eknockoff.io.Table;
import io.eknockoff.io.plink.Plink;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.NameIndex;
import io.eknockoff.runtime.Run;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How the tables that were read fit together.
 *
 * @param seconds the tables that hold targets, covariates or the design
 * @param id the identifier's names, as {@link Matching} takes them; null to find it
 * @param transposed whether the first table has its features in rows
 * @param samples lists of its columns that are samples then; empty to find them
 */
@Internal
public record Assembly(
    List<Table> seconds, @Nullable String id, boolean transposed, List<String> samples) {
  /** The problems that they pose together. */
  public List<Problem> problems(Table read, Roles roles, Run run) {
    Table table = transposed ? turned(read, roles, run) : read;
    Joining joined = new Joining(Trimming.of(table), roles, new BitSet());
    for (int s = 0; s < seconds.size(); s++) {
      joined = joined.with(seconds, s, id);
    }
    refuseLacking(joined.table(), joined.roles());
    return Preparation.of(joined.table(), joined.roles(), joined.unmatched(), run);
  }

  private Table turned(Table table, Roles roles, Run run) {
    List<List<String>> identifiers = identifiers(Codes.of(roles));
    SampleColumns chosen = SampleColumns.of(table, samples, identifiers);
    Set<String> known =
        identifiers.stream()
            .flatMap(List::stream)
            .filter(Layout::isWord)
            .collect(Collectors.toSet());
    if (!identifiers.isEmpty() && chosen.ids().stream().noneMatch(known::contains)) {
      for (int j : Identifiers.candidates(table)) {
        List<String> own = table.texts(j);
        if (2 * own.stream().filter(known::contains).count() > own.size()) {
          throw new InputException(
              new NameIndex(own).hasRepeats()
                  ? "The table has a row for each sample and feature, with the samples in '%s'; spread it so that each feature has a column, as pandas' pivot does."
                  : "The table's samples are its rows, named in '%s'; leave out --transpose.",
              table.names().get(j));
        }
      }
    }
    return Transposition.of(table, chosen, run.memory());
  }

  /** The first target file's lists that may name the samples, likeliest first. */
  private List<List<String>> identifiers(Codes codes) {
    if (seconds.isEmpty() || (id == null && seconds.get(0).names().size() == 1)) {
      return List.of();
    }
    Table second = seconds.get(0);
    Names names = new Names(second.names());
    int[] columns =
        id == null
            ? Identifiers.candidates(second)
            : new int[] {
              names.one(
                  names.items(List.of(id)).stream().reduce((first, last) -> last).orElseThrow())
            };
    List<Identifiers> all = new ArrayList<>();
    if (id == null && Plink.key(second).length == 2) {
      all.add(Identifiers.of(second, codes, "_", Plink.key(second)));
    }
    Arrays.stream(columns).forEach(j -> all.add(Identifiers.of(second, codes, "", j)));
    return all.stream()
        .filter(one -> all.size() == 1 || !one.isCount())
        .map(Identifiers::keys)
        .toList();
  }

  /** Says where a column that is asked for really is, if anywhere. */
  private void refuseLacking(Table table, Roles roles) {
    Names names = new Names(table.names());
    List<String> asked =
        Stream.of(roles.targets(), roles.rows().columns(), roles.adjusted())
            .flatMap(List::stream)
            .toList();
    for (String item : names.items(asked)) {
      if (Names.isNumbers(item) || names.present(List.of(item)).length > 0) {
        continue;
      }
      if (!transposed
          && (table.texts(0).contains(item)
              || table.metadata().margins().stream().anyMatch(line -> line.name().equals(item)))) {
        throw new InputException(
            "'%s' is the name of a row, not of a column; if the features are in rows, add --transpose.",
            item);
      }
      if (!seconds.isEmpty()) {
        // For the hint, since the column was most likely meant to be there.
        new Names(
                Stream.concat(seconds.stream(), Stream.of(table))
                    .flatMap(one -> one.names().stream())
                    .distinct()
                    .toList())
            .one(item);
      }
    }
  }
}
