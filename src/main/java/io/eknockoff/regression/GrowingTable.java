package io.eknockoff.regression;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;

/**
 * A table with room for one copy of each column, for regressions that may use the copies made so
 * far. Inner products are kept, so that choosing a column's neighbours seldom touches the rows.
 * Only a table without copies may be shared between threads.
 */
@Internal
public final class GrowingTable implements ColumnStore {
  /** Up to this width all inner products are kept, in 64 MB at most. */
  private static final int KEPT = 2048;

  private static final int WORTH =
      8; // columns for each model, up to which all products cost less than a search

  private final ColumnStore source;
  private final float[][] gram;
  // The copies, and last a constant; each with its products with all that comes before it.
  private final float[][] added;
  private final float[][] known;

  /** No copies yet. */
  public GrowingTable(ColumnStore source) {
    this(source, source.width() <= KEPT ? source.products(source.columns()) : new float[0][]);
  }

  private GrowingTable(ColumnStore source, float[][] gram) {
    this.source = source;
    this.gram = gram;
    added = new float[source.width() + 1][0];
    known = new float[added.length][0];
    put(source.width(), Vectors.ones(source.rows()));
    for (int j = 0; j < gram.length; j++) {
      known[gram.length][j] = (float) Vectors.dot(source.column(j), added[gram.length]);
    }
  }

  /** A model for each request, without any copy. */
  public static List<NodewiseFit> fit(ColumnStore x, List<Neighbours.Request> requests, Run run) {
    if (x.width() > Math.min(KEPT, WORTH * requests.size())) {
      return NodewiseFit.fit(x, requests, 0, run);
    }
    GrowingTable table = new GrowingTable(x);

    return run.map(
        "Feature models",
        requests.size(),
        r -> table.fit(requests.get(r).column(), table.allowed(requests.get(r))));
  }

  /** The neighbours of each request's column among the source's. */
  public List<int[]> neighbours(List<Neighbours.Request> requests, Run run) {
    return gram.length == 0
        ? Neighbours.of(source, requests, run)
        : run.map(
            "Neighbours",
            requests.size(),
            r -> line(requests.get(r).column(), allowed(requests.get(r))).neighbours);
  }

  private int[] allowed(Neighbours.Request request) {
    return Indices.minus(Indices.range(source.width()), request.barred());
  }

  /** The same table without copies. */
  public GrowingTable fresh() {
    return new GrowingTable(source, gram);
  }

  /**
   * Sets a column's copy, once. It stands as many places after the column as the source is wide.
   */
  public void put(int column, float[] copy) {
    added[column] = copy;
    known[column] = new float[gram.length == 0 ? 0 : source.width() + column + 1];
    Arrays.fill(known[column], Float.NaN);
  }

  /** Some columns, and then the copies that there are of them. */
  public int[] withCopies(int[] columns) {
    return Indices.union(
        columns,
        Arrays.stream(columns)
            .filter(j -> added[j].length > 0)
            .map(j -> source.width() + j)
            .toArray());
  }

  private double product(int a, int b) {
    int later = Math.max(a, b);
    int earlier = Math.min(a, b);
    if (gram.length == 0) {
      return Vectors.dot(column(a), column(b));
    }
    float[] row = later < gram.length ? gram[later] : known[later - gram.length];
    if (Float.isNaN(row[earlier])) {
      row[earlier] = (float) Vectors.dot(column(a), column(b));
    }
    return row[earlier];
  }

  /** A regression on a constant and on the candidates that forward selection takes. */
  private record Line(int[] neighbours, double[] weights) {}

  /** A column's straight model. */
  private Line line(int column, int[] candidates) {
    int[] all = ArrayUtils.add(ArrayUtils.addFirst(candidates, width()), column);
    ForwardSelection fit = new ForwardSelection(all.length, (a, b) -> product(all[a], all[b]), 1);
    int most = Math.min(Neighbours.MOST, rows() / Neighbours.ROWS_EACH);
    int[] taken = fit.grow(rows(), Neighbours.threshold(candidates.length), 0, most);
    return new Line(
        Indices.take(all, taken), Indices.take(fit.weights(), ArrayUtils.addFirst(taken, 0)));
  }

  /** That model, with its curves. */
  public NodewiseFit fit(int column, int[] candidates) {
    Line line = line(column, candidates);
    return NodewiseFit.around(this, column, line.neighbours, line.weights);
  }

  @Override
  public int rows() {
    return source.rows();
  }

  @Override
  public int width() {
    return 2 * source.width();
  }

  @Override
  public float[] column(int position) {
    return position < source.width() ? source.column(position) : added[position - source.width()];
  }
}
