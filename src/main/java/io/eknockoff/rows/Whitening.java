package io.eknockoff.rows;

import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Matrices;

/** A matrix B that leaves errors of correlation V uncorrelated, so that B'B is the inverse of V. */
@Internal
public interface Whitening {
  /** That of uncorrelated errors. */
  Whitening NONE =
      new Whitening() {
        @Override
        public float[] whiten(float[] values) {
          return values;
        }

        @Override
        public float[] back(float[] white) {
          return white;
        }

        @Override
        public double logDeterminant() {
          return 0;
        }
      };

  /** B x, which may be x itself; x is left as it is. */
  float[] whiten(float[] values);

  /** The same for many vectors. */
  default float[][] whiten(float[][] vectors) {
    return Matrices.map(vectors, this::whiten);
  }

  /** B' x, likewise. */
  float[] back(float[] white);

  /** The logarithm of V's determinant. */
  double logDeterminant();

  /** This whitening, and then another. */
  default Whitening then(Whitening next) {
    Whitening first = this;
    return new Whitening() {
      @Override
      public float[] whiten(float[] values) {
        return next.whiten(first.whiten(values));
      }

      @Override
      public float[] back(float[] white) {
        return first.back(next.back(white));
      }

      @Override
      public double logDeterminant() {
        return first.logDeterminant() + next.logDeterminant();
      }
    };
  }
}
