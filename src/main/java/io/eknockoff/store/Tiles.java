package io.eknockoff.store;

import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Backend;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Spares;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Transfers;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * One pass over a table: its tiles are written into a tensor in turn and multiplied there, so that
 * no table is too large. Their shapes follow from the table's alone, and so does the rounding.
 *
 * @param byRow whether a tile is written as the table's rows, and not as its columns
 * @param writers gives each thread its own
 */
record Tiles(int rows, int width, boolean byRow, Supplier<Writer> writers) {
  private static final int CPU_CELLS = 1 << 18; // 1 MB, which stays in a core's own cache
  private static final int DEVICE_CELLS = 1 << 24; // 64 MB, which repay a transfer
  private static final int ASPECT = 8; // a square tile's side, over the shortest that runs well

  /** The columns [from, to) in the rows [top, bottom). */
  record Tile(int from, int to, int top, int bottom) {}

  /** Puts a table's standardised values into a tensor. */
  interface Writer {
    void write(Tile tile, Transfers.Blank into);
  }

  /** Passes on each vector's products with every column. */
  void scan(float[][] vectors, ColumnStore.Form form, ColumnStore.Sink sink) {
    int cells = Backend.takesShortcuts() ? CPU_CELLS : DEVICE_CELLS;
    int side = (int) Math.sqrt(cells);
    int height = Math.min(rows, byRow ? side / 2 : side * ASPECT);
    int stride = cells / height;
    int blocks = (width + stride - 1) / stride;
    int threads = Math.min(blocks, Run.spareThreads());
    AtomicInteger next = new AtomicInteger();

    Thread caller = Thread.currentThread();
    try (Scope scope = new Scope()) {
      INDArray probes = scope.of(vectors);
      Run.parallel(
          threads,
          threads,
          thread -> {
            try (Scope own = new Scope()) {
              Worker worker = new Worker(writers.get(), new Spares(own));
              for (int block = next.getAndIncrement();
                  block < blocks && !caller.isInterrupted();
                  block = next.getAndIncrement()) {
                int from = block * stride;
                int to = Math.min(width, from + stride);
                sink.accept(from, products(worker, probes, form, new Tile(from, to, 0, height)));
              }
            }
          });
    }
  }

  /** The products with the columns of a first tile, summed over those below it. */
  private float[][] products(Worker worker, INDArray probes, ColumnStore.Form form, Tile first) {
    try (Scope step = new Scope()) {
      int count = first.to - first.from;
      INDArray sums = worker.spares.take(0, DataType.FLOAT, probes.size(0), count, step);
      for (int top = 0; top < rows; top += first.bottom) {
        Tile tile = new Tile(first.from, first.to, top, Math.min(rows, top + first.bottom));
        int height = tile.bottom - top;
        try (Scope one = new Scope()) {
          INDArray values =
              worker.spares.take(
                  1, DataType.FLOAT, byRow ? height : count, byRow ? count : height, one);
          Transfers.up(values, blank -> worker.writer.write(tile, blank));
          INDArray part = height == rows ? probes : Tensors.columns(probes, top, tile.bottom);
          Tensors.gemm(1, part, false, form.of(values), !byRow, top == 0 ? 0 : 1, sums);
        }
      }
      return Tensors.floats(sums);
    }
  }

  /** One thread's writer and tensors. */
  private record Worker(Writer writer, Spares spares) {}
}
