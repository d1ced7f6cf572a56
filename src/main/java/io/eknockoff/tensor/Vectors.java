package io.eknockoff.tensor;

import io.eknockoff.runtime.Internal;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.ranking.NaturalRanking;

/** Loops over Java arrays, for work too small or too sequential for a tensor call. */
@Internal
public final class Vectors {
  private static final int STRETCH = 1024; // terms that a float adds up with six digits
  private static final double CONSTANT = 1e-12; // a variance that is only a float's rounding

  private Vectors() {}

  /** y += a x, over the length of y. The JIT turns this into vector instructions. */
  public static void axpy(float a, float[] x, float[] y) {
    for (int i = 0; i < y.length; i++) {
      y[i] += a * x[i];
    }
  }

  /** The same over a range of places. */
  static void axpy(float a, float[] x, float[] y, int from, int to) {
    for (int i = from; i < to; i++) {
      y[i] += a * x[i];
    }
  }

  /** y += a x, over the length of y. */
  public static void axpy(double a, double[] x, double[] y) {
    for (int i = 0; i < y.length; i++) {
      y[i] += a * x[i];
    }
  }

  /** The same from floats. */
  public static void axpy(double a, float[] x, double[] y) {
    for (int i = 0; i < y.length; i++) {
      y[i] += a * x[i];
    }
  }

  /** y += x, over the length of x. */
  static void add(double[] x, double[] y) {
    for (int i = 0; i < x.length; i++) {
      y[i] += x[i];
    }
  }

  /** x'y. Separate sums keep the processor busy, and short stretches keep floats accurate. */
  public static double dot(float[] x, float[] y) {
    return dot(x, y, x.length);
  }

  /** The inner product of the first {@code length} entries. */
  public static double dot(float[] x, float[] y, int length) {
    double total = 0;
    int even = length & -8;
    for (int from = 0; from < even; from += STRETCH) {
      int to = Math.min(even, from + STRETCH);
      float a = 0;
      float b = 0;
      float c = 0;
      float d = 0;
      for (int i = from; i < to; i += 8) {
        a += x[i] * y[i] + x[i + 4] * y[i + 4];
        b += x[i + 1] * y[i + 1] + x[i + 5] * y[i + 5];
        c += x[i + 2] * y[i + 2] + x[i + 6] * y[i + 6];
        d += x[i + 3] * y[i + 3] + x[i + 7] * y[i + 7];
      }
      total += (a + b) + (c + d);
    }
    for (int i = even; i < length; i++) {
      total += x[i] * y[i];
    }
    return total;
  }

  /** x'y. */
  public static double dot(double[] x, double[] y) {
    return dot(x, y, x.length);
  }

  /** The inner product of the first {@code length} entries. */
  public static double dot(double[] x, double[] y, int length) {
    double a = 0;
    double b = 0;
    int i = 0;
    for (; i + 3 < length; i += 4) {
      a += x[i] * y[i] + x[i + 2] * y[i + 2];
      b += x[i + 1] * y[i + 1] + x[i + 3] * y[i + 3];
    }
    for (; i < length; i++) {
      a += x[i] * y[i];
    }
    return a + b;
  }

  /** The mean, summed in double. */
  public static double mean(float[] x) {
    double a = 0;
    double b = x.length % 2 == 0 ? 0 : x[x.length - 1];
    for (int i = 1; i < x.length; i += 2) {
      a += x[i - 1];
      b += x[i];
    }
    return (a + b) / x.length;
  }

  /** Subtracts the mean in place, and returns the array. */
  public static float[] centre(float[] x) {
    return shift(x, (float) -mean(x));
  }

  /** Adds a constant in place, and returns the array. */
  public static float[] shift(float[] x, float by) {
    for (int i = 0; i < x.length; i++) {
      x[i] += by;
    }
    return x;
  }

  /** Multiplies by a constant in place, and returns the array. */
  public static float[] scale(float[] x, float by) {
    for (int i = 0; i < x.length; i++) {
      x[i] *= by;
    }
    return x;
  }

  /** x - y, as a new array. */
  public static float[] minus(float[] x, float[] y) {
    float[] difference = x.clone();
    axpy(-1, y, difference);
    return difference;
  }

  /** The entries' products, as a new array. */
  public static float[] times(float[] x, float[] y) {
    float[] product = new float[x.length];
    for (int i = 0; i < x.length; i++) {
      product[i] = x[i] * y[i];
    }
    return product;
  }

  /** 1 / (1 + exp(-x)) in place; returns the array. */
  public static float[] logistic(float[] x) {
    for (int i = 0; i < x.length; i++) {
      x[i] = (float) (1 / (1 + Math.exp(-x[i])));
    }
    return x;
  }

  /** The entries' sizes, as a new array. */
  public static float[] abs(float[] x) {
    float[] sizes = new float[x.length];
    for (int i = 0; i < x.length; i++) {
      sizes[i] = Math.abs(x[i]);
    }
    return sizes;
  }

  /** A copy with mean 0 and variance 1, or all zeros. */
  public static float[] standardised(float[] x) {
    float[] centred = centre(x.clone());
    double variance = dot(centred, centred) / centred.length;
    return scale(centred, variance > CONSTANT ? (float) (1 / Math.sqrt(variance)) : 0);
  }

  /** The values' ranks, with mean 0 and variance 1; ties share theirs. */
  public static float[] standardisedRanks(double[] x) {
    return standardised(floats(new NaturalRanking().rank(x)));
  }

  /** An array of ones. */
  public static float[] ones(int length) {
    return shift(new float[length], 1);
  }

  /** The weighted sum of the first vectors. */
  public static float[] combine(double[] weights, List<float[]> vectors) {
    float[] sum = new float[vectors.get(0).length];
    for (int a = 0; a < weights.length; a++) {
      if (weights[a] != 0) {
        axpy((float) weights[a], vectors.get(a), sum);
      }
    }
    return sum;
  }

  /** The distinct values in ascending order, or none if there are more than {@code most}. */
  public static float[] levels(float[] x, int most) {
    float[] levels = {};
    for (float value : x) {
      if (Arrays.binarySearch(levels, value) < 0) {
        if (levels.length == most) {
          return new float[0];
        }
        levels = Arrays.copyOf(levels, levels.length + 1);
        levels[levels.length - 1] = value;
        Arrays.sort(levels);
      }
    }
    return levels;
  }

  /** The values as floats. */
  public static float[] floats(double[] x) {
    float[] result = new float[x.length];
    for (int i = 0; i < x.length; i++) {
      result[i] = (float) x[i];
    }
    return result;
  }

  /** The values as doubles. */
  public static double[] doubles(float[] x) {
    double[] result = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      result[i] = x[i];
    }
    return result;
  }

  /** Whether all values are equal. */
  public static boolean isConstant(float[] x) {
    for (float value : x) {
      if (value != x[0]) {
        return false;
      }
    }
    return true;
  }

  /** Raises each bound to the size of its value. */
  public static void maxAbs(float[] values, float[] bounds) {
    maxAbs(values, bounds, 0);
  }

  /** The same for the bounds from one on; returns the largest of the sizes. */
  public static float maxAbs(float[] values, float[] bounds, int from) {
    // Sizes are ordered as their bits are, and whole numbers are compared without a branch.
    int largest = 0;
    for (int i = 0; i < values.length; i++) {
      int size = Float.floatToRawIntBits(values[i]) & Integer.MAX_VALUE;
      bounds[from + i] =
          Float.intBitsToFloat(Math.max(size, Float.floatToRawIntBits(bounds[from + i])));
      largest = Math.max(largest, size);
    }
    return Float.intBitsToFloat(largest);
  }
}
