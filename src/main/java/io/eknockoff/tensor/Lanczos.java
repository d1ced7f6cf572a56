package io.eknockoff.tensor;

import io.eknockoff.runtime.Internal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.linear.EigenDecomposition;

/** The largest eigenvalue of a symmetric operator, from products with it alone. */
@Internal
public final class Lanczos {
  private static final double EXHAUSTED = 1e-9; // a new direction this short is rounding

  private Lanczos() {}

  /** An estimate from below, exact once the steps reach the size. */
  public static double largest(UnaryOperator<double[]> operator, int size, int steps) {
    SplittableRandom random = new SplittableRandom(size);
    double[] next = DoubleStream.generate(random::nextGaussian).limit(size).toArray();
    List<double[]> basis = new ArrayList<>();
    double[] diagonal = new double[Math.min(size, steps)];
    double[] beside = new double[diagonal.length];
    for (int k = 0; k < diagonal.length; k++) {
      double norm = Math.sqrt(Vectors.dot(next, next));
      if (k > 0 && norm <= EXHAUSTED * Math.abs(diagonal[0])) {
        break;
      }
      beside[k] = norm;
      double[] vector = new double[size];
      Vectors.axpy(1 / norm, next, vector);
      basis.add(vector);
      next = operator.apply(vector);
      diagonal[k] = Vectors.dot(next, vector);
      for (int pass = 0; pass < 2; pass++) {
        for (double[] earlier : basis) {
          Vectors.axpy(-Vectors.dot(next, earlier), earlier, next);
        }
      }
    }
    int used = basis.size();
    return new EigenDecomposition(
            Arrays.copyOf(diagonal, used), Arrays.copyOfRange(beside, 1, used))
        .getRealEigenvalue(0);
  }
}
