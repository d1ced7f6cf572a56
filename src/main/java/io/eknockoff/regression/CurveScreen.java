package io.eknockoff.regression;

import io.eknockoff.data.Rows;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Gram;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * Finds the columns, the pairs and the triples along which a residual varies in any way. It works
 * on ranks, and only proposes: {@link TermSearch} decides.
 *
 * <p>Cost: n p for the columns, and one product of n q^2 for the pairs among q of them.
 */
@Internal
public final class CurveScreen {
  private static final int MOST_ROWS = 50_000; // bounds the search's cost
  private static final int BINS = 8; // of equal size; enough for three waves or one step
  private static final double PER_BIN = 1.7; // of chi-squared, at p-values near 1e-3
  static final int FINE_BINS = 32; // for up to a dozen waves
  private static final double PER_FINE_BIN = 1.55; // likewise, and for being the second try
  private static final int TRIPLED = 32; // columns, whose 5000 triples cost as much as pairs of 180
  private static final float CLIPPED = 4; // standard deviations, so that no few rows decide
  private static final double PAIR_WORK = 1L << 31; // n q^2: a twentieth of a second on two cores
  private static final int LEAST_PAIRED = 512; // columns, whatever that costs on a tall table
  private static final int MOST_PAIRED = 2048; // reading more products costs more than making them
  private static final int BLOCK = 128; // columns whose products are held at once
  private static final double LEAST_VARIANCE = 0.1; // of ranks, lest rare values crowd out the rest

  /**
   * What a screen proposes, best first.
   *
   * @param curved columns along which the residual's mean varies
   * @param uneven columns along which its spread does, as along a factor of a product
   * @param products pairs, and then a few triples
   */
  record Suspects(int[] curved, int[] uneven, List<int[]> products) {}

  private final int[] rows;
  private final ColumnStore sample;
  private final RankColumns ranks;

  /** A screen of a table's columns; of a very tall one, on evenly spread rows. */
  public CurveScreen(ColumnStore x) {
    rows = Indices.spread(MOST_ROWS, x.rows());
    sample = rows.length == x.rows() ? x : x.isInFile() ? x.take(rows) : Rows.all(x).take(rows);
    ranks = new RankColumns(sample);
  }

  /** The table, on the rows that are searched. */
  ColumnStore sample() {
    return sample;
  }

  /** Those rows. */
  int[] rows() {
    return rows;
  }

  /** Their ranks. */
  RankColumns ranks() {
    return ranks;
  }

  /** A table's ranks, which are this screen's own if it searches all of that table. */
  public RankColumns ranksOf(ColumnStore x) {
    return sample.equals(x) ? ranks : new RankColumns(x);
  }

  /** A vector on the rows that are searched. */
  float[] take(float[] all) {
    return Indices.take(all, rows);
  }

  /** Among how many columns every pair is tried. Beyond that, among the most promising. */
  public int paired() {
    double affordable = Math.sqrt(PAIR_WORK / rows.length);
    return (int)
        Math.min(sample.width(), Math.max(LEAST_PAIRED, Math.min(MOST_PAIRED, affordable)));
  }

  /**
   * So many suspects of each kind.
   *
   * @param known columns that are always among the paired
   * @param beyondLine whether a column's straight effect is left out of its curve's
   */
  Suspects of(float[] residual, int[] known, boolean beyondLine, int count, Run run) {
    float[] probe = probe(residual);
    float[] size = probe(Vectors.abs(probe));
    BinnedMeans.Excesses both = BinnedMeans.of(sample, ranks, probe, size, beyondLine, run);
    float[] curves = both.first();
    float[] spreads = both.second();
    int[] pool = Indices.range(curves.length);
    if (paired() < pool.length) {
      float[] either = curves.clone();
      Vectors.axpy(1, spreads, either);
      int[] best = Indices.largest(either, paired(), -Float.MAX_VALUE);
      pool = Indices.first(Indices.union(known, best), paired());
    }
    int[] tripled = Indices.largest(spreads, TRIPLED, -Float.MAX_VALUE / 2);
    return new Suspects(
        Indices.largest(curves, count, 0),
        Indices.largest(spreads, count, 0),
        Stream.concat(
                pairs(pool, probe, count, run).stream(),
                triples(tripled, probe, count / 4, run).stream())
            .toList());
  }

  /** The {@link #excess} along a column, less its line's. */
  float beyondLine(int column, float[] values, float[] probe) {
    return excess(ranks.codes(column), probe)
        - (float) (Math.pow(Vectors.dot(values, probe), 2) / probe.length);
  }

  /**
   * The best triples, if they beat chance; a product of three shows in no pair, but often in the
   * spread.
   */
  private List<int[]> triples(int[] pool, float[] probe, int count, Run run) {
    int width = pool.length;
    if (width < 3) {
      return List.of();
    }
    float[] sizes = new float[width * width * width];
    float[][] own = Matrices.stack(width, a -> factor(pool[a]));
    run.forEach(
        width - 2,
        a -> {
          float[] weights = Vectors.times(own[a], probe);
          float[][] later = Arrays.copyOfRange(own, a + 1, width);
          float[][] sums = Gram.weighted(later, later, weights);
          for (int b = a + 1; b < width; b++) {
            for (int c = b + 1; c < width; c++) {
              sizes[(a * width + b) * width + c] = Math.abs(sums[b - a - 1][c - a - 1]);
            }
          }
        });
    float chance = (float) Math.sqrt(6 * Math.log(width) * probe.length);
    return Arrays.stream(Indices.largest(sizes, count, chance))
        .mapToObj(
            at -> new int[] {pool[at / width / width], pool[at / width % width], pool[at % width]})
        .toList();
  }

  /** A residual, standardised and without far outliers. */
  public static float[] probe(float[] residual) {
    return Vectors.standardised(
        new Ramp(0, -CLIPPED, CLIPPED, 0, 1).values(Vectors.standardised(residual)));
  }

  /** For each column, about -2 log p for "the residuals' means are the same all along it". */
  public float[] curves(List<float[]> residuals, Run run) {
    List<float[]> probes = residuals.stream().map(residual -> probe(take(residual))).toList();
    float[] curves = new float[sample.width()];
    Arrays.fill(curves, -Float.MAX_VALUE);
    for (List<float[]> two : Indices.batches(probes, 2)) {
      BinnedMeans.Excesses both =
          BinnedMeans.of(sample, ranks, two.get(0), two.get(two.size() - 1), false, run);
      for (int j = 0; j < curves.length; j++) {
        curves[j] = Math.max(curves[j], Math.max(both.first()[j], both.second()[j]));
      }
    }
    return curves;
  }

  /**
   * The chi-squared of a probe's means in bins of a column, less what further bins add by chance.
   */
  static float excess(byte[] codes, float[] probe) {
    float[] sums = new float[FINE_BINS];
    int[] counts = new int[FINE_BINS];
    for (int i = 0; i < codes.length; i++) {
      int bin = (codes[i] + RankColumns.HALF) * FINE_BINS / (2 * RankColumns.HALF);
      sums[bin] += probe[i];
      counts[bin]++;
    }
    return excess(sums, counts);
  }

  /** The same from the sums and counts of the fine bins. */
  static float excess(float[] sums, int[] counts) {
    int used = 0;
    for (int count : counts) {
      used += Integer.signum(count);
    }
    return used < 2
        ? -Float.MAX_VALUE / 2
        : (float)
            Math.max(
                excess(sums, counts, FINE_BINS / BINS, PER_BIN),
                excess(sums, counts, 1, PER_FINE_BIN));
  }

  private static double excess(float[] sums, int[] counts, int joined, double perBin) {
    double total = 2 * perBin;
    for (int from = 0; from < sums.length; from += joined) {
      double sum = 0;
      int count = 0;
      for (int bin = from; bin < from + joined; bin++) {
        sum += sums[bin];
        count += counts[bin];
      }
      total += count == 0 ? 0 : sum * sum / count - perBin;
    }
    return total;
  }

  /** A column's ranks as a factor of a product, with a variance of at most 1. */
  private float[] factor(int column) {
    float[] u = Vectors.centre(ranks.uniform(column));
    double variance = Math.max(LEAST_VARIANCE, Vectors.dot(u, u) / u.length);
    return Vectors.scale(u, (float) (1 / Math.sqrt(variance)));
  }

  /** The product of some columns' factors, standardised. */
  float[] product(int[] columns) {
    return Vectors.standardised(
        Arrays.stream(columns).mapToObj(this::factor).reduce(Vectors::times).orElseThrow());
  }

  private record Pair(int first, int second, float size) {}

  private List<int[]> pairs(int[] pool, float[] probe, int count, Run run) {
    ranks.prepare(pool, run);
    float[][] factors = run.map(pool.length, a -> factor(pool[a])).toArray(float[][]::new);
    return run
        .map((pool.length + BLOCK - 1) / BLOCK, b -> pairs(factors, probe, b * BLOCK, count))
        .stream()
        .flatMap(List::stream)
        .sorted(Comparator.comparingDouble(pair -> -pair.size))
        .limit(count)
        .map(pair -> new int[] {pool[pair.first], pool[pair.second]})
        .toList();
  }

  /** The best pairs of a block's columns with later ones. */
  private static List<Pair> pairs(float[][] factors, float[] probe, int from, int count) {
    float[][] rest = Arrays.copyOfRange(factors, from, factors.length);
    float[][] sums = Gram.weighted(Arrays.copyOf(rest, Math.min(BLOCK, rest.length)), rest, probe);
    float[] sizes = new float[sums.length * sums[0].length];
    for (int a = 0; a < sums.length; a++) {
      int later = sums[a].length - a - 1;
      System.arraycopy(sums[a], a + 1, sizes, a * sums[a].length + a + 1, later);
    }
    float[] all = Vectors.abs(sizes);
    return Arrays.stream(Indices.largest(all, count, 0))
        .mapToObj(at -> new Pair(from + at / sums[0].length, from + at % sums[0].length, all[at]))
        .toList();
  }
}
