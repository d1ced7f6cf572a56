package io.eknockoff.tensor;

import io.eknockoff.runtime.Internal;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.FloatBuffer;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.FloatPointer;
import org.bytedeco.javacpp.LongPointer;
import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataBuffer;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.concurrency.AffinityManager.Location;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Every move of numbers between Java and the backend. On a GPU they cross the bus, so they are
 * counted, and on the CPU too. Memory is copied directly, which is ten to forty times as fast as
 * {@code Nd4j.create} and {@code toDoubleMatrix}.
 */
@Internal
public final class Transfers {
  private static final LongAdder UP = new LongAdder();
  private static final LongAdder DOWN = new LongAdder();

  private Transfers() {}

  /** Numbers that went to the backend, and that came back. */
  public record Count(long up, long down) {}

  /** What all threads move while some work runs. */
  public static Count during(Runnable work) {
    long up = UP.sum();
    long down = DOWN.sum();
    work.run();
    return new Count(UP.sum() - up, DOWN.sum() - down);
  }

  /** The host's side of a matrix that is being written. Threads may put rows side by side. */
  public static final class Blank {
    private final Pointer memory;
    private final DataType type;
    private final long rows;
    private final int width;
    private @Nullable LongBuffer pairsView;

    private Blank(INDArray matrix) {
      // On CUDA this only allocates the host's side; addressPointer would also download into it.
      memory = matrix.data().pointer();
      type = matrix.dataType();
      rows = matrix.size(0);
      width = (int) matrix.size(1);
    }

    private long start(long row, DataType given, int length) {
      if (given != type || row < 0 || row >= rows || length != width) {
        throw new IllegalStateException(
            "Cannot put " + length + " of " + given + " in row " + row + " of " + rows);
      }
      return row * width;
    }

    /** Writes one row of a float matrix. */
    public void put(long row, float[] values) {
      new FloatPointer(memory).position(start(row, DataType.FLOAT, values.length)).put(values);
    }

    /** The same from the values that start at an entry. */
    public void put(long row, float[] values, int from) {
      int length = Math.min(width, values.length - from);
      new FloatPointer(memory)
          .position(start(row, DataType.FLOAT, length))
          .put(values, from, width);
    }

    /** The same for one thread, from the bits of two floats in each entry, the first below. */
    public void putPairs(long row, long[] pairs) {
      if (pairsView == null) {
        pairsView = new LongPointer(memory).position(0).limit(rows * width / 2).asBuffer();
      }
      pairsView.put(Math.toIntExact(start(row, DataType.FLOAT, 2 * pairs.length) / 2), pairs);
    }

    void put(long row, double[] values) {
      new DoublePointer(memory).position(start(row, DataType.DOUBLE, values.length)).put(values);
    }

    void put(long row, long[] values) {
      new LongPointer(memory).position(start(row, DataType.INT64, values.length)).put(values);
    }
  }

  /** Java's way into a contiguous float tensor of the CPU backend, which its owner must keep. */
  public static final class Window {
    private final FloatBuffer memory;

    /** A GPU has no such way. */
    public Window(INDArray tensor) {
      if (!Backend.isCpu()
          || tensor.dataType() != DataType.FLOAT
          || tensor.elementWiseStride() != 1) {
        throw new IllegalStateException("No window on " + tensor.shapeInfoToString());
      }
      memory =
          new FloatPointer(tensor.data().addressPointer()).capacity(tensor.length()).asBuffer();
    }

    /** Reads from an entry on. */
    public void get(int from, float[] into) {
      memory.get(from, into);
      DOWN.add(into.length);
    }

    /** Writes from an entry on. */
    public void put(int from, float[] values) {
      memory.put(from, values);
      UP.add(values.length);
    }
  }

  /** Fills a row-major matrix that no operation is using; the writer must put every row. */
  public static INDArray up(INDArray fresh, Consumer<Blank> writer) {
    writer.accept(new Blank(fresh));
    Nd4j.getAffinityManager().tagLocation(fresh, Location.HOST);
    // At once, since CUDA's product adds to a result that it does not upload.
    Nd4j.getAffinityManager().ensureLocation(fresh, Location.DEVICE);
    UP.add(fresh.length());
    return fresh;
  }

  /**
   * Floats outside the heap as a matrix of the CPU backend, without a copy. The caller keeps the
   * buffer while the matrix is used, and does not close that.
   */
  public static INDArray inPlace(ByteBuffer bytes, int width) {
    long length = bytes.capacity() / Float.BYTES;
    DataBuffer data =
        Nd4j.createBuffer(new FloatPointer(new BytePointer(bytes)), length, DataType.FLOAT);
    return Nd4j.create(data, new long[] {length / width, width}, new long[] {width, 1}, 0, 'c');
  }

  /** The rows of a row-major float matrix that is no view. */
  static float[][] floats(INDArray matrix) {
    FloatPointer memory = new FloatPointer(down(matrix));
    float[][] rows = new float[(int) matrix.size(0)][(int) matrix.size(1)];
    return read(matrix, rows, (row, start) -> memory.position(start).get(row));
  }

  /** Shows those rows in turn, in one array. */
  static void eachRow(INDArray matrix, Consumer<float[]> reader) {
    FloatPointer memory = new FloatPointer(down(matrix));
    float[][] rows = new float[(int) matrix.size(0)][];
    Arrays.fill(rows, new float[(int) matrix.size(1)]);
    read(
        matrix,
        rows,
        (row, start) -> {
          memory.position(start).get(row);
          reader.accept(row);
        });
  }

  /** The rows of a row-major double matrix that is no view. */
  static double[][] doubles(INDArray matrix) {
    DoublePointer memory = new DoublePointer(down(matrix));
    double[][] rows = new double[(int) matrix.size(0)][(int) matrix.size(1)];
    return read(matrix, rows, (row, start) -> memory.position(start).get(row));
  }

  private static <T> T[] read(INDArray matrix, T[] rows, ObjLongConsumer<T> reader) {
    try {
      for (int i = 0; i < rows.length; i++) {
        reader.accept(rows[i], i * matrix.size(1));
      }
      return rows;
    } finally {
      Reference.reachabilityFence(matrix);
    }
  }

  /** The one entry of a reduction's result, which is then freed. */
  static double number(INDArray scalar) {
    try (Scope scope = new Scope()) {
      DOWN.increment();
      return scope.own(scalar).getDouble(0);
    }
  }

  /** Copies rows or columns within the backend; only their positions go up. */
  static INDArray pull(INDArray matrix, INDArray into, int along, int[] positions) {
    try {
      UP.add(positions.length);
      return Nd4j.pullRows(matrix, into, along, positions);
    } finally {
      Reference.reachabilityFence(matrix); // for the reason in Broadcasts
    }
  }

  private static Pointer down(INDArray matrix) {
    Nd4j.getAffinityManager().ensureLocation(matrix, Location.HOST);
    DOWN.add(matrix.length());
    return matrix.data().addressPointer();
  }
}
