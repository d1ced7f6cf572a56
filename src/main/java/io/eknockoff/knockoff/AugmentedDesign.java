package io.eknockoff.knockoff;

import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.DenseColumns;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Features beside their knockoffs.
 *
 * @param originals the units' columns, one unit after the other
 * @param copies their knockoffs
 */
@Internal
public record AugmentedDesign(
    List<Unit> units, float[][] originals, float[][] copies, float[][] covariates) {
  /** A fit that knows nothing of which columns are knockoffs. */
  public interface Importance {
    /** A size for each column; the free ones are covariates. */
    double[] of(ColumnStore x, int[] free);
  }

  /** Some units of a table, with the knockoffs of their columns. */
  public static AugmentedDesign of(
      ColumnStore x, List<Unit> units, int[] covariates, float[][] copies) {
    return new AugmentedDesign(
        units, x.columns(Unit.columnsOf(units)), copies, x.columns(covariates));
  }

  /** The position among the units of each column's own. */
  public int[] owners() {
    return IntStream.range(0, units.size())
        .flatMap(u -> Arrays.stream(units.get(u).columns()).map(j -> u))
        .toArray();
  }

  /** Checks the first so many columns against their knockoffs. */
  public Exchangeability check(int most) {
    int count = Math.min(most, originals.length);
    return Exchangeability.of(
        Arrays.copyOf(originals, count), Arrays.copyOf(copies, count), owners());
  }

  /**
   * Each unit's statistic from a fit to one table: the first members of the pairs, the second, and
   * the covariates. Which member is first is random, so that a solver's order cannot favour the
   * originals.
   *
   * @param join how a unit's columns' importances are combined
   * @param contrast of the original's importance and the knockoff's
   */
  public Map<String, Double> statistics(
      Importance fit, DoubleBinaryOperator join, DoubleBinaryOperator contrast, Run run) {
    int[] owners = owners();
    int p = owners.length;
    int[] own = new int[p];
    Arrays.setAll(own, j -> Run.uniform(run.child("swap", 0).seed(), owners[j]) < 0.5 ? j : j + p);
    float[][] table = ArrayUtils.addAll(new float[2 * p][], covariates);
    for (int j = 0; j < p; j++) {
      table[own[j]] = originals[j];
      table[(own[j] + p) % (2 * p)] = copies[j];
    }
    double[] sizes =
        fit.of(new DenseColumns(table), IntStream.range(2 * p, table.length).toArray());
    int[] starts = Unit.starts(units);
    Map<String, Double> statistics = new HashMap<>();
    for (int u = 0; u < units.size(); u++) {
      double original = 0;
      double copy = 0;
      for (int j = starts[u]; j < starts[u + 1]; j++) {
        original = join.applyAsDouble(original, sizes[own[j]]);
        copy = join.applyAsDouble(copy, sizes[(own[j] + p) % (2 * p)]);
      }
      statistics.put(units.get(u).name(), contrast.applyAsDouble(original, copy));
    }
    return statistics;
  }

  /**
   * The sum of a unit's importances, less its knockoff's. Each column is standardised first, so
   * that its scale cannot give it away.
   */
  public Map<String, Double> differences(Importance fit, Run run) {
    float[][] own = Matrices.map(originals, Vectors::standardised);
    return new AugmentedDesign(units, own, Matrices.map(copies, Vectors::standardised), covariates)
        .statistics(fit, Double::sum, (original, copy) -> original - copy, run);
  }
}
