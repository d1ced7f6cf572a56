package io.eknockoff.method.loss;

import io.eknockoff.regression.Ramp;
import io.eknockoff.regression.RankColumns;
import io.eknockoff.regression.Term;
import io.eknockoff.regression.WorkingResponse;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.Expansion;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The columns of the flexible fit to all rows: the table's, the {@link Baseline}'s terms, and
 * smooth curves of ranks.
 *
 * <p>A search stops while a little of each curve is left, and a close column could claim that. So
 * the terms' columns also get curves that every test is given, whether or not they pay their price.
 *
 * @param terms the terms' positions
 * @param closure the positions that every test is given
 * @param curved the table's columns along which the terms leave most, best first
 */
record Basis(Expansion expansion, int[] terms, int[] closure, int[] curved) {
  /** The degree of plain curves: enough for a wave, a step or a bend. */
  static final int DEGREE = 3;

  /** The highest degree that is tested and controlled for: enough for two or three waves. */
  static final int FINE = 6;

  /**
   * The rows for each control that is taken as a precaution, so that those cost a few percent of
   * power.
   */
  static final int ROWS_EACH = 25;

  private static final int OFFERED = 50; // further columns whose curves the Lasso may take
  private static final int SCREENED = 100; // columns that are tested though no fit uses them

  static Basis of(Baseline baseline, RankColumns ranks, Run run) {
    ColumnStore x = baseline.laws().features().store();
    List<Term> terms = baseline.terms();
    int[] columns = Term.columnsOf(terms);
    List<Expansion.Derived> all = new ArrayList<>(Term.derived(terms, x));
    Stream.of(
            curves(ranks, columns, 0, DEGREE),
            products(terms, x, ranks),
            curves(ranks, columns, DEGREE, FINE))
        .flatMap(Function.identity())
        .limit(x.rows() / ROWS_EACH)
        .forEach(all::add);
    int closed = all.size();
    List<WorkingResponse> working = WorkingResponse.of(baseline.target(), baseline.fit().scores(x));
    List<float[]> left =
        run.map(working.size(), k -> baseline.curvatures().get(k).rest(x, working.get(k)));
    int[] curved =
        Indices.largest(baseline.laws().screen().curves(left, run), SCREENED, -Float.MAX_VALUE / 2);
    curves(ranks, Indices.minus(Indices.first(curved, OFFERED), columns), 0, DEGREE)
        .forEach(all::add);
    Expansion store = new Expansion(x, all);
    return new Basis(
        store,
        store.derived(0, terms.size()),
        Indices.union(columns, store.derived(0, closed)),
        curved);
  }

  /** The polynomials of degrees above {@code from}, up to {@code to}. */
  private static Stream<Expansion.Derived> curves(
      RankColumns ranks, int[] columns, int from, int to) {
    return Arrays.stream(columns)
        .boxed()
        .flatMap(
            j ->
                ranks.polynomials(j, to).stream()
                    .skip(from)
                    .map(values -> new Expansion.Derived(values, new int[] {j})));
  }

  /** For the first product of each set of columns, the same with each factor in turn set free. */
  private static Stream<Expansion.Derived> products(
      List<Term> terms, ColumnStore x, RankColumns ranks) {
    List<Expansion.Derived> all = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    float[] ones = Vectors.ones(x.rows());
    for (Term term : terms) {
      int[] columns = term.columns();
      if (columns.length > 1 && seen.add(Arrays.toString(columns))) {
        all.add(
            new Expansion.Derived(
                Arrays.stream(columns).mapToObj(ranks::uniform).reduce(ones, Vectors::times),
                columns));
        for (Ramp factor : term.factors()) {
          Term parent = term.without(factor);
          float[] others = parent.weighted(x::column, ones);
          all.add(new Expansion.Derived(others, parent.columns()));
          ranks
              .polynomials(factor.column(), DEGREE)
              .forEach(
                  curve -> all.add(new Expansion.Derived(Vectors.times(others, curve), columns)));
        }
      }
    }
    return all.stream();
  }

  /** The table with the derived columns. */
  ColumnStore store() {
    return expansion.store();
  }
}
