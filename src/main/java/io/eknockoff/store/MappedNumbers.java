package io.eknockoff.store;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Backend;
import io.eknockoff.tensor.Transfers;
import io.eknockoff.tensor.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The columns of a {@link NumberMatrix}, which are standardised as they are read. */
final class MappedNumbers extends FileColumns {
  private static final int TURNED = 16; // rows, whose floats fill a cache line of a column
  private static final double MODERATE = 1e30; // a scale beyond it could overflow a float

  private final NumberMatrix matrix;
  private final boolean whole;
  private final boolean floats;
  // A column that is not read takes the place of one that is, and its shrink of 0 clears it.
  private final int[] readable;

  MappedNumbers(NumberMatrix matrix, int[] places, int[] rows, List<Column> described, Run run) {
    super(places, rows, described, run);
    this.matrix = matrix;
    whole = true;
    floats =
        matrix.lines().plainFloats().isPresent()
            && Arrays.stream(shrinks)
                .allMatch(one -> one == 0 || (one > 1 / MODERATE && one < MODERATE));
    int any = Arrays.stream(places).max().orElseThrow();
    readable = Arrays.stream(places).map(place -> place == FileMatrix.NONE ? any : place).toArray();
  }

  private MappedNumbers(MappedNumbers other, int[] some) {
    super(other, some);
    matrix = other.matrix;
    whole = false;
    floats = other.floats;
    readable = other.readable;
  }

  @Override
  public ColumnStore take(int[] some) {
    return new MappedNumbers(this, some);
  }

  @Override
  public boolean varies(int position) {
    return shrinks[position] > 0 && (whole || !Vectors.isConstant(column(position)));
  }

  @Override
  void read(int[] positions, float[][] into) {
    Patch patch = new Patch(positions, rows);
    if (!matrix.byRow()) {
      IntStream.range(0, positions.length).forEach(a -> patch.read(a, into[a]));
      return;
    }
    float[][] some = new float[TURNED][positions.length];
    for (int top = 0; top < rows.length; top += TURNED) {
      int count = Math.min(TURNED, rows.length - top);
      for (int i = 0; i < count; i++) {
        patch.read(top + i, some[i]);
      }
      turn(some, count, into, top);
    }
  }

  private static void turn(float[][] rows, int count, float[][] columns, int top) {
    int i = 0;
    for (; i + 4 <= count; i += 4) {
      float[] first = rows[i];
      float[] second = rows[i + 1];
      float[] third = rows[i + 2];
      float[] fourth = rows[i + 3];
      for (int a = 0; a < first.length; a++) {
        float[] column = columns[a];
        column[top + i] = first[a];
        column[top + i + 1] = second[a];
        column[top + i + 2] = third[a];
        column[top + i + 3] = fourth[a];
      }
    }
    for (; i < count; i++) {
      for (int a = 0; a < rows[i].length; a++) {
        columns[a][top + i] = rows[i][a];
      }
    }
  }

  @Override
  void pass(float[][] vectors, Form form, Sink sink) {
    Optional<MappedLines> plain = matrix.lines().plainFloats();
    if (plain.isPresent()
        && matrix.byRow()
        && whole
        && rows.length == matrix.rows()
        && form == Form.VALUES
        && Backend.takesShortcuts()
        && InPlaceProducts.suit(this)) {
      InPlaceProducts.scan(this, plain.get(), matrix.width(), vectors, sink);
    } else {
      new Tiles(rows.length, width(), matrix.byRow(), () -> this::write).scan(vectors, form, sink);
    }
  }

  /** A tile lies as the file does, so that nothing is turned. */
  private void write(Tiles.Tile tile, Transfers.Blank into) {
    Patch patch =
        new Patch(
            IntStream.range(tile.from(), tile.to()).toArray(),
            Arrays.copyOfRange(rows, tile.top(), tile.bottom()));
    float[] values = new float[patch.runs.places().length];
    for (int line = 0; line < patch.lines.length; line++) {
      patch.read(line, values);
      into.put(line, values);
    }
  }

  /**
   * Some columns on some rows, line by line. A mean is held as two floats, and so loses nothing.
   */
  private final class Patch {

    private final int[] lines;
    private final Runs runs;
    private final double[] raw;
    private final double[] centres;
    private final double[] factors;
    private final float[] highs;
    private final float[] lows;
    private final float[] shorts;

    Patch(int[] positions, int[] some) {

      int[] columns = Indices.take(readable, positions);
      lines = matrix.byRow() ? some : columns;
      runs = Runs.of(matrix.byRow() ? columns : some);
      raw = new double[floats ? 0 : runs.places().length];
      centres = Indices.take(means, positions);
      factors = Indices.take(shrinks, positions);
      highs = Vectors.floats(centres);
      lows = new float[highs.length];
      for (int a = 0; a < lows.length; a++) {
        lows[a] = (float) (centres[a] - highs[a]);
      }
      shorts = Vectors.floats(factors);
    }

    void read(int line, float[] into) {
      if (!floats) {
        runs.read(matrix.lines(), lines[line], raw);
        standardise(matrix.byRow() ? 0 : line, matrix.byRow() ? 1 : 0, into);
        return;
      }
      runs.read(matrix.lines().plainFloats().orElseThrow(), lines[line], into);
      if (matrix.byRow()) {
        standardiseRow(into, highs, lows, shorts);
      } else {
        Vectors.scale(Vectors.shift(Vectors.shift(into, -highs[line]), -lows[line]), shorts[line]);
      }
    }

    private void standardise(int first, int step, float[] into) {
      for (int a = 0, own = first; a < raw.length; a++, own += step) {
        into[a] = (float) ((raw[a] - centres[own]) * factors[own]);
      }
    }
  }

  private static void standardiseRow(float[] row, float[] highs, float[] lows, float[] shrinks) {
    for (int a = 0; a < row.length; a++) {
      row[a] = (row[a] - highs[a] - lows[a]) * shrinks[a];
    }
  }
}
