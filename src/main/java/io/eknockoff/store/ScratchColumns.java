package io.eknockoff.store;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Transfers;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.math.NumberUtils;

/**
 * Standardised columns in a temporary file. They are read, not mapped, so they never count towards
 * the memory of the process.
 */
@Internal
public final class ScratchColumns extends FileColumns {
  private final Scratch file;
  private final int height;
  private final boolean whole;

  private ScratchColumns(Scratch file, int height, double[] shrinks, Run run) {
    super(
        Indices.range(shrinks.length),
        Indices.range(height),
        new double[shrinks.length],
        shrinks,
        run);
    this.file = file;
    this.height = height;
    whole = true;
  }

  private ScratchColumns(ScratchColumns other, int[] some) {
    super(other, some);
    file = other.file;
    height = other.height;
    whole = false;
  }

  /** The columns of so many rows that a file holds, given which of them vary. */
  public static ColumnStore of(Scratch file, int rows, IntPredicate varies, Run run) {
    double[] shrinks = new double[(int) (file.finish() / Float.BYTES / rows)];
    Arrays.setAll(shrinks, j -> varies.test(j) ? 1 : 0);
    return new ScratchColumns(file, rows, shrinks, run);
  }

  /** All inner products of vectors that are too many to hold, and come one at a time. */
  public static double[][] innerProducts(Stream<float[]> vectors, int rows, Run run) {
    Scratch file = new Scratch();
    vectors.forEachOrdered(file::append);
    double[][] products = of(file, rows, j -> true, run).innerProducts();
    file.discard();
    return products;
  }

  @Override
  public ColumnStore take(int[] some) {
    return new ScratchColumns(this, some);
  }

  @Override
  public boolean varies(int position) {
    return shrinks[position] > 0 && (whole || !Vectors.isConstant(column(position)));
  }

  @Override
  void read(int[] positions, float[][] into) {
    Stretch stretch = new Stretch(rows);
    IntStream.range(0, positions.length).forEach(a -> stretch.read(positions[a], into[a]));
  }

  @Override
  void pass(float[][] vectors, Form form, Sink sink) {
    new Tiles(rows.length, width(), false, () -> this::write).scan(vectors, form, sink);
  }

  private void write(Tiles.Tile tile, Transfers.Blank into) {
    Stretch stretch = new Stretch(Arrays.copyOfRange(rows, tile.top(), tile.bottom()));
    float[] values = new float[tile.bottom() - tile.top()];
    for (int j = tile.from(); j < tile.to(); j++) {
      stretch.read(j, values);
      into.put(j - tile.from(), values);
    }
  }

  /** Some rows of any column, which are read as one stretch from the first to the last. */
  private final class Stretch {
    private final int[] wanted;
    private final int first;
    private final float[] span;

    Stretch(int[] wanted) {
      this.wanted = wanted;
      first = whole ? wanted[0] : NumberUtils.min(wanted);
      span = new float[whole ? 0 : NumberUtils.max(wanted) - first + 1];
    }

    void read(int column, float[] into) {
      file.read(((long) column * height + first) * Float.BYTES, whole ? into : span);
      for (int i = 0; i < wanted.length && !whole; i++) {
        into[i] = span[wanted[i] - first];
      }
    }
  }
}
