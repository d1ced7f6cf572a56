package io.eknockoff.regression;

import io.eknockoff.control.Tails;
import io.eknockoff.rows.Kriging;
import io.eknockoff.rows.NearestRows;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.commons.lang3.ArrayUtils;

/**
 * What a model still misses of a target, seen as residuals that agree between rows which are close
 * in the columns that matter most. Where the noise is small that part is most of the residual. It
 * is then no fresh draw in each row, and a null feature that is also alike in close rows is
 * credited with it. So it is treated as a random function of those columns, and {@link Kriging}
 * takes it out of the target and of the feature before they are compared.
 *
 * @param model the given one, without the terms that only followed what it misses
 * @param columns those that closeness is measured in
 * @param axes their ranks, each scaled by its effect on the target
 * @param order the rows, of which each is predicted from those before it
 */
@Internal
public record LackOfFit(
    Curvature model, int[] columns, float[][] axes, int[] order, Kriging.Covariance covariance) {
  private static final int AXES = 8; // in more, only rows that are near copies are close at all
  private static final double SURE = 20; // beyond two columns' price: for free ends, and 1 in 100

  /** The share of a residual that a null column hardly explains by following a lack of fit. */
  public static final double LARGE = 0.125;

  /**
   * Checks one score of a fit. A search for terms takes the rows as independent, so it too follows
   * the lack of fit with null columns, and hides it. The check therefore starts without the terms,
   * and takes back those of each column that explains much, or still shows after whitening.
   *
   * @param whitens false if the tests cannot whiten a lack of fit away, and so need every term
   */
  public static Optional<LackOfFit> find(
      ColumnStore x,
      RankColumns ranks,
      Curvature model,
      float[] effects,
      WorkingResponse fit,
      int[] order,
      boolean whitens) {
    int[] columns = Indices.largest(effects, AXES, 0);
    if (columns.length == 0) {
      return Optional.empty();
    }
    double length = Math.sqrt(Vectors.dot(effects, effects));
    float[][] axes =
        Matrices.stack(
            columns.length,
            a -> Vectors.scale(ranks.column(columns[a]), (float) (effects[columns[a]] / length)));
    NearestRows nearest = NearestRows.of(axes, order);
    int[] sure = whitens ? new int[0] : Term.columnsOf(model.terms());
    while (true) {
      Curvature kept = model.within(sure);
      float[] rest = kept.rest(x, fit);
      if (nearest.agreement(rest) < Math.sqrt(Tails.CHI_SQUARED_999)) {
        return Optional.empty();
      }
      List<Term> open = model.terms().stream().filter(t -> !kept.terms().contains(t)).toList();
      List<float[]> vectors = kept.regressors(x, fit.score());
      vectors.addAll(Term.values(open, x::column));
      vectors.add(fit.residual());
      vectors.replaceAll(fit::weigh);
      int[] more = large(vectors, open.size());
      if (more.length == 0) {
        Kriging.Covariance covariance =
            Kriging.fit(nearest, fit.weigh(fit.metric().information().solve(rest)));
        vectors.replaceAll(new Kriging(nearest, covariance)::whiten);
        more = certain(vectors, open.size(), fit.metric(), 4 * Math.log(x.width()) + SURE);
        if (more.length == 0) {
          return Optional.of(new LackOfFit(kept, columns, axes, order, covariance));
        }
      }
      sure = Indices.union(sure, Term.columnsOf(Indices.take(open, more)));
    }
  }

  /**
   * The best term, if it explains a large share of what is left.
   *
   * @param vectors the model's regressors, so many terms, and the target
   */
  private static int[] large(List<float[]> vectors, int terms) {
    int forced = vectors.size() - terms - 1;
    int[] best = new ForwardSelection(vectors, forced).grow(vectors.get(0).length, 0, LARGE, 1);
    return Arrays.stream(best).map(a -> a - forced).toArray();
  }

  /** Likewise, the terms whose robust squared t-statistic passes a price. */
  private static int[] certain(List<float[]> vectors, int terms, Metric metric, double price) {
    int forced = vectors.size() - terms - 1;
    ForwardSelection given = new ForwardSelection(vectors, forced);
    float[] rest =
        Vectors.minus(vectors.get(forced + terms), Vectors.combine(given.weights(), vectors));
    double least = price * given.rss() / rest.length;
    return Indices.where(
        terms,
        t ->
            given.gain(forced + t)
                > least * TermSearch.unevenness(vectors.get(forced + t), rest, metric));
  }

  /** Whether closeness is measured in any of some columns. */
  public boolean uses(int[] some) {
    return Arrays.stream(some).anyMatch(j -> ArrayUtils.contains(columns, j));
  }

  /** The whitening that does not see some columns, and so leaves their effects to be tested. */
  public UnaryOperator<float[]> whitening(int... hidden) {
    int[] seen = Indices.where(columns.length, a -> !ArrayUtils.contains(hidden, columns[a]));
    if (seen.length == 0) {
      return UnaryOperator.identity();
    }
    NearestRows nearest = NearestRows.of(Matrices.stack(seen.length, a -> axes[seen[a]]), order);
    return new Kriging(nearest, covariance)::whiten;
  }
}
