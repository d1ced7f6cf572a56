package io.eknockoff.rows;

import io.eknockoff.tensor.Vectors;
import java.util.Arrays;

/**
 * The whitening of an effect that a cluster's rows share. A reflection (Householder's) puts each
 * cluster's mean in the place of its first row, and contrasts within it in the others; the mean is
 * then scaled down. A feature that is constant within clusters is so carried by one place for each,
 * and a robust variance sees how few those are.
 */
final class ClusterMeans implements Whitening {
  private final int[] codes;
  private final int[] firsts;
  private final float[] mirror;
  private final double[] scales;
  private final double overall;

  /**
   * @param level a constant, after any whitening that comes before this one
   * @param share the cluster effect's variance, where what is left has variance 1
   * @param overall a further factor on every row
   */
  ClusterMeans(Partition clusters, int[] firsts, float[] level, double share, double overall) {
    codes = clusters.codes();
    this.firsts = firsts;
    this.overall = overall;
    double[] sizes = clusters.totals(Vectors.doubles(Vectors.times(level, level)));
    mirror = new float[level.length];
    for (int i = 0; i < mirror.length; i++) {
      mirror[i] = (float) (level[i] / Math.sqrt(sizes[codes[i]]));
    }
    Arrays.stream(firsts).forEach(first -> mirror[first]++);
    scales = Arrays.stream(sizes).map(size -> -1 / Math.sqrt(1 + share * size)).toArray();
  }

  private float[] reflect(float[] values) {
    double[] along = new double[firsts.length];
    for (int i = 0; i < values.length; i++) {
      along[codes[i]] += mirror[i] * values[i];
    }
    for (int g = 0; g < along.length; g++) {
      along[g] /= mirror[firsts[g]];
    }
    float[] image = new float[values.length];
    for (int i = 0; i < image.length; i++) {
      image[i] = (float) (overall * (values[i] - mirror[i] * along[codes[i]]));
    }
    return image;
  }

  private float[] scale(float[] values) {
    for (int g = 0; g < firsts.length; g++) {
      values[firsts[g]] *= (float) scales[g];
    }
    return values;
  }

  @Override
  public float[] whiten(float[] values) {
    return scale(reflect(values));
  }

  @Override
  public float[] back(float[] white) {
    return reflect(scale(white.clone()));
  }

  @Override
  public double logDeterminant() {
    return -2 * codes.length * Math.log(overall)
        - Arrays.stream(scales).map(scale -> Math.log(scale * scale)).sum();
  }
}
