package io.eknockoff.regression;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Stepwise search for the curves, steps and products that a regression lacks, in the manner of
 * adaptive splines (Friedman, 1991).
 *
 * <p>A term is taken if its likelihood ratio passes its price: twice the logarithm of the number of
 * columns that each factor was chosen from, and a little for each free end. The ratio is scaled
 * down where the rows that carry the term are noisier than the rest. So noise seldom yields a term,
 * however wide or short the table is.
 */
final class TermSearch {
  private static final double OPENING =
      9; // added to the first term's price; noise pays it once in 100
  private static final double MARGIN = 2; // added to the others', as in Akaike's criterion
  private static final double KEPT = 0.8; // of its price that a term must still gain, lest it cycle
  private static final double PLAIN =
      20; // above what a screen finds by chance: once in 20,000 tables
  private static final int PIECES = 32; // as many as the screen has bins
  private static final int SUSPECTS = 8; // of each kind from a screen
  private static final int ROUNDS = 12; // each costs a Gram matrix; most searches end in six
  private static final int MOST_TERMS = 80; // each of which every test pays for
  private static final int ROWS_PER_TERM = 10; // so that the terms use a tenth of the rows at most

  /**
   * What a search found.
   *
   * @param complete whether it ended for lack of terms worth taking, and not at a limit
   */
  record Result(List<Term> terms, boolean complete) {}

  private final CurveScreen screen;
  private final Metric metric;
  private final float[] roots;
  private final List<float[]> base;
  private final float[] target;
  private final double leastNoise;
  private final int rows;
  private final TermProposals proposals;
  private List<Term> terms = List.of();
  private double[] weights = {};
  // Weighed by the roots alone, as the proposals need it.
  private float[] residual;
  private double noise = 1;
  private int[] known = {};
  private final Set<Integer> waved = new HashSet<>();
  private List<int[]> triples = List.of();

  /**
   * A generalised regression on the screen's rows.
   *
   * @param base the regressors that there are already, a constant among them
   * @param leastNoise the weighted residual's variance if the family fixes it, or else 0
   * @param rows how many independent rows the target is worth
   */
  TermSearch(
      CurveScreen screen,
      List<float[]> base,
      float[] target,
      Metric metric,
      double leastNoise,
      int rows) {
    this.rows = rows;
    this.screen = screen;
    this.metric = metric;
    roots = metric.roots();
    this.base = base.stream().map(metric::weigh).toList();
    this.target = metric.weigh(target);
    this.leastNoise = leastNoise;
    proposals = new TermProposals(screen.sample(), roots);
    residual = this.target;
  }

  /**
   * Searches all columns.
   *
   * @param likely columns that are known to matter, whose terms are cheaper
   */
  Result everywhere(int[] likely, Run run) {
    return search(
        likely,
        () -> {
          int[] paired = Indices.union(Term.columnsOf(terms), likely);
          CurveScreen.Suspects found =
              screen.of(Vectors.times(residual, roots), paired, false, SUSPECTS, run);
          triples = found.products().stream().filter(columns -> columns.length > 2).toList();
          return Indices.union(
              found.curved(),
              found.uneven(),
              Indices.union(found.products().toArray(int[][]::new)));
        });
  }

  /** Searches only among some columns, pairs and triples. */
  Result among(List<int[]> suspects) {
    triples = suspects.stream().filter(columns -> columns.length > 2).toList();
    return search(Indices.union(suspects.toArray(int[][]::new)), () -> new int[0]);
  }

  private Result search(int[] likely, Supplier<int[]> screening) {
    known = likely;
    int most = Math.min(MOST_TERMS, Math.max(1, rows / ROWS_PER_TERM));
    select(List.of(), most);
    int[] suspects = screening.get();
    boolean fresh = true;
    for (int round = 0; round < ROUNDS && noise > 0; round++) {
      Run.checkInterrupt();
      int[] pool = Indices.union(Term.columnsOf(terms), known, suspects);
      if (select(proposals.beside(terms, pool, triples, residual, noise), most)) {
        backfit();
        fresh = false;
      } else if (takeWaves(pool, most)) {
        fresh = false;
      } else {
        suspects = fresh ? new int[0] : screening.get();
        if (Indices.minus(suspects, pool).length == 0) {
          return new Result(terms, terms.size() < most);
        }
        fresh = true;
      }
    }
    return new Result(terms, noise == 0);
  }

  /**
   * Takes the candidates that pay their price, and drops the terms that no longer do; says if it
   * took any.
   */
  private boolean select(List<Term> candidates, int most) {
    List<Term> all = Stream.concat(terms.stream(), candidates.stream()).toList();
    List<float[]> vectors = new ArrayList<>(base);
    all.forEach(term -> vectors.add(metric.whitening().whiten(proposals.values(term))));
    vectors.add(target);
    int first = base.size();
    ForwardSelection fit = new ForwardSelection(vectors, first + terms.size());
    Supplier<List<Term>> held =
        () -> Arrays.stream(fit.chosenFrom(first)).mapToObj(a -> all.get(a - first)).toList();
    int[] open = IntStream.range(first + terms.size(), first + all.size()).toArray();
    boolean took = false;
    while (held.get().size() < most) {
      float[] rest = Vectors.minus(target, Vectors.combine(fit.weights(), vectors));
      List<Term> others = held.get();
      int best = -1;
      double surplus = 0;
      for (int a : open) {
        double ratio = ratio(fit.gain(a), fit.rss(), fit.size() + 1);
        // Most candidates fail before the costlier parts.
        double price = ratio > surplus + MARGIN ? price(all.get(a - first), others) : ratio;
        double own =
            ratio - price > surplus ? ratio / unevenness(vectors.get(a), rest, metric) - price : 0;
        best = own > surplus ? a : best;
        surplus = Math.max(surplus, own);
      }
      if (best < 0) {
        break;
      }
      fit.take(best);
      took = true;
    }
    prune(fit, vectors, held);
    took &= !Set.copyOf(terms).containsAll(held.get());
    terms = held.get();
    weights = Indices.take(fit.weights(), fit.chosenFrom(first));
    residual =
        metric.whitening().back(Vectors.minus(target, Vectors.combine(fit.weights(), vectors)));
    int free = target.length - fit.size();
    noise = fit.isExact() || free < 2 ? 0 : Math.max(leastNoise, fit.rss() / free);
    return took;
  }

  private void prune(ForwardSelection fit, List<float[]> vectors, Supplier<List<Term>> held) {
    int first = base.size();
    while (held.get().size() > 1) {
      List<Term> now = held.get();
      double[] losses = fit.lossesFrom(first);
      double[] surplus = new double[losses.length];
      int[] places = fit.chosenFrom(first);
      float[] rest = Vectors.minus(target, Vectors.combine(fit.weights(), vectors));
      for (int t = 0; t < losses.length; t++) {
        List<Term> others = new ArrayList<>(now);
        Term term = others.remove(t);
        surplus[t] =
            ratio(losses[t], fit.rss() + losses[t], fit.size())
                    / unevenness(vectors.get(places[t]), rest, metric)
                - KEPT * price(term, others);
      }
      int weakest = Indices.order(surplus)[0];
      if (surplus[weakest] >= 0) {
        return;
      }
      fit.drop(places[weakest]);
    }
  }

  /**
   * The likelihood ratio statistic of a fall in a sum of squares, with so many regressors after it.
   */
  private double ratio(double gain, double before, int size) {
    if (!(gain > 0)) {
      return 0;
    }
    double ratio =
        -Math.max(0, rows - size) * Math.log(Math.max(Float.MIN_NORMAL, 1 - gain / before));
    return leastNoise > 0 ? Math.min(ratio, gain / leastNoise) : ratio;
  }

  /**
   * How much larger a term's robust variance (HC3, over rows or units) is than its ordinary one, or
   * 1.
   */
  static double unevenness(float[] term, float[] rest, Metric metric) {
    float[] centred = Vectors.centre(term.clone());
    double squares = Vectors.dot(centred, centred);
    float[] left = rest.clone();
    Vectors.axpy((float) (-Vectors.dot(centred, rest) / squares), centred, left);
    double[] parts = new double[left.length];
    for (int i = 0; i < left.length; i++) {
      parts[i] = centred[i] * left[i] / (1 - centred[i] * centred[i] / squares);
    }
    double[] totals =
        metric.design().dependence().units().map(all -> all.totals(parts)).orElse(new double[0]);
    double robust = Math.max(Vectors.dot(parts, parts), Vectors.dot(totals, totals));
    return Math.max(
        1, robust * left.length / (squares * Vectors.dot(left, left) + Double.MIN_NORMAL));
  }

  private double price(Term term, List<Term> others) {
    double price = others.isEmpty() ? OPENING : MARGIN;
    for (Ramp factor : term.factors()) {
      boolean old = others.stream().flatMap(t -> t.factors().stream()).anyMatch(factor::bendsAs);
      price += old ? 0 : proposals.scan(factor.column()).price(factor);
    }
    int[] curved = Term.columnsOf(others);
    for (int column : term.columns()) {
      int choices =
          ArrayUtils.contains(curved, column)
              ? curved.length
              : ArrayUtils.contains(known, column) ? known.length : screen.sample().width();
      price += 2 * Math.log(choices);
    }
    return price;
  }

  /**
   * No single ramp explains much of a fast wave. Where the residual plainly varies along a column,
   * its pieces are taken all at once, and pruned. Each column is tried once.
   */
  private boolean takeWaves(int[] pool, int most) {
    float[] probe = CurveScreen.probe(Vectors.times(residual, roots));
    for (int column : pool) {
      int room = Math.min(PIECES, most - terms.size());
      if (screen.beyondLine(column, screen.sample().column(column), probe) * rows / target.length
              > 2 * Math.log(screen.sample().width()) + PLAIN
          && room > 1
          && waved.add(column)) {
        terms =
            Stream.concat(terms.stream(), proposals.pieces(column, room).stream())
                .distinct()
                .toList();
        select(List.of(), most);
        return true;
      }
    }
    return false;
  }

  /** Moves each term's ends to where they fit best beside the others. */
  private void backfit() {
    List<Term> moved = new ArrayList<>();
    for (int t = 0; t < terms.size() && noise > 0; t++) {
      Vectors.axpy((float) weights[t], proposals.values(terms.get(t)), residual);
      moved.add(proposals.refined(terms.get(t), residual, noise));
      float[] values = proposals.values(moved.get(t));
      Vectors.axpy(
          (float) (-Vectors.dot(values, residual) / Vectors.dot(values, values)), values, residual);
    }
    terms = noise > 0 ? moved : terms;
  }
}
