package io.eknockoff.tensor;

import io.eknockoff.runtime.Internal;
import java.lang.ref.Reference;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.BroadcastOp;
import org.nd4j.linalg.api.ops.impl.broadcast.BroadcastAddOp;
import org.nd4j.linalg.api.ops.impl.broadcast.BroadcastDivOp;
import org.nd4j.linalg.api.ops.impl.broadcast.BroadcastMax;
import org.nd4j.linalg.api.ops.impl.broadcast.BroadcastMin;
import org.nd4j.linalg.api.ops.impl.broadcast.BroadcastMulOp;
import org.nd4j.linalg.api.ops.impl.broadcast.BroadcastSubOp;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Applies a vector to each row or column of a matrix, in place. ND4J's own {@code addiRowVector}
 * and its kin let go of their arguments as the native call starts, so that a garbage collection at
 * that moment frees memory in use, and the JVM crashes.
 */
@Internal
public enum Broadcasts {
  /** Adds the vector. */
  ADD,
  /** Subtracts the vector. */
  SUBTRACT,
  /** Multiplies by the vector, entry by entry. */
  MULTIPLY,
  /** Divides by the vector, entry by entry. */
  DIVIDE,
  /** Raises each entry to the vector's, where that is larger. */
  AT_LEAST,
  /** Lowers each entry to the vector's, where that is smaller. */
  AT_MOST;

  /** Changes each row by a matrix of one row. */
  public INDArray eachRow(INDArray matrix, INDArray row) {
    return along(1, matrix, row);
  }

  /** Changes each column by a matrix of one column. */
  public INDArray eachColumn(INDArray matrix, INDArray column) {
    return along(0, matrix, column);
  }

  private INDArray along(int dimension, INDArray matrix, INDArray vector) {
    if (vector.size(1 - dimension) != 1
        || vector.length() != matrix.size(dimension)
        || vector.dataType() != matrix.dataType()) {
      throw new IllegalStateException(
          "Cannot apply " + vector.shapeInfoToString() + " to " + matrix.shapeInfoToString());
    }
    BroadcastOp op =
        switch (this) {
          case ADD -> new BroadcastAddOp(matrix, vector, matrix, dimension);
          case SUBTRACT -> new BroadcastSubOp(matrix, vector, matrix, dimension);
          case MULTIPLY -> new BroadcastMulOp(matrix, vector, matrix, dimension);
          case DIVIDE -> new BroadcastDivOp(matrix, vector, matrix, dimension);
          case AT_LEAST -> new BroadcastMax(matrix, vector, matrix, dimension);
          case AT_MOST -> new BroadcastMin(matrix, vector, matrix, dimension);
        };
    try {
      Nd4j.getExecutioner().exec(op);
      return matrix;
    } finally {
      Reference.reachabilityFence(op);
    }
  }
}
