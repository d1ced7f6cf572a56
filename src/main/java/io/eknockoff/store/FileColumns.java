package io.eknockoff.store;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Work;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntPredicate;
import java.util.function.ObjIntConsumer;

/** Columns that stay in a file. Only those that were last asked for by name are kept as floats. */
abstract class FileColumns implements ColumnStore {
  private static final int KEPT_SHARE = 8; // the memory budget, over the bytes of those
  private static final int MOST_KEPT = 4096; // columns; a Lasso and its sets seldom use more
  private static final int STRIP_CELLS = 1 << 20; // read at once, so that a row gives half a page
  private static final int LEAST_STRIP = 32; // columns, whose floats fill two cache lines of a row

  /** Each column's place in the file, or {@link FileMatrix#NONE}. */
  final int[] places;

  /** Each row's. */
  final int[] rows;

  final double[] means;

  /** One over each column's scale; 0 for a constant, and for one that is not read. */
  final double[] shrinks;

  private final Run budget;
  private final Closest closest = new Closest();
  private final Map<Integer, float[]> kept;

  FileColumns(int[] places, int[] rows, List<Column> described, Run budget) {
    this(places, rows, new double[places.length], new double[places.length], budget);
    for (int j = 0; j < places.length; j++) {
      Column column = described.get(j);
      boolean read = places[j] != FileMatrix.NONE && column.kind() != Column.Kind.CONSTANT;
      means[j] = column.mean();
      shrinks[j] = read ? 1 / column.scale() : 0;
    }
  }

  /** Another's columns, on some of its rows. */
  FileColumns(FileColumns other, int[] some) {
    this(other.places, Indices.take(other.rows, some), other.means, other.shrinks, other.budget);
  }

  FileColumns(int[] places, int[] rows, double[] means, double[] shrinks, Run budget) {
    this.places = places;
    this.rows = rows;
    this.means = means;
    this.shrinks = shrinks;
    this.budget = budget;
    long most =
        Math.min(MOST_KEPT, budget.memory() / KEPT_SHARE / Float.BYTES / Math.max(1, rows.length));
    kept =
        Collections.synchronizedMap(
            new LinkedHashMap<>(16, 0.75f, true) {
              @Override
              protected boolean removeEldestEntry(Map.Entry<Integer, float[]> eldest) {
                return size() > most;
              }
            });
  }

  /** Reads some columns into the first arrays. */
  abstract void read(int[] positions, float[][] into);

  /** Makes a pass over the file. */
  abstract void pass(float[][] vectors, Form form, Sink sink);

  @Override
  public void scan(float[][] vectors, Form form, Sink sink) {
    Work.startPass();
    pass(
        vectors,
        form,
        (from, products) -> {
          Work.covered((double) products[0].length / width(), vectors.length);
          sink.accept(from, products);
        });
  }

  /** How many columns to read at once. */
  static int strip(int rows) {
    return Math.max(LEAST_STRIP, STRIP_CELLS / rows);
  }

  @Override
  public int rows() {
    return rows.length;
  }

  @Override
  public int width() {
    return places.length;
  }

  @Override
  public List<Peaks> closest(int[] some) {
    return closest.of(this, some);
  }

  @Override
  public boolean isInFile() {
    return true;
  }

  /** Some columns as new arrays, which are not kept. */
  public float[][] fresh(int[] positions) {
    float[][] columns = new float[positions.length][rows.length];
    if (positions.length > 0) {
      read(positions, columns);
    }
    return columns;
  }

  @Override
  public float[] column(int position) {
    float[] column = kept.get(position);
    return column != null ? column : columns(new int[] {position})[0];
  }

  @Override
  public void keep(int position, float[] values) {
    kept.putIfAbsent(position, values);
  }

  /** Those that are not kept are read together, and in the file's order. */
  @Override
  public float[][] columns(int[] positions) {
    float[][] known = Arrays.stream(positions).mapToObj(kept::get).toArray(float[][]::new);
    int[] lacking =
        Indices.union(Indices.take(positions, Indices.where(known.length, a -> known[a] == null)));
    Arrays.sort(lacking);
    float[][] read = fresh(lacking);
    for (int a = 0; a < known.length; a++) {
      if (known[a] == null) {
        known[a] = read[Arrays.binarySearch(lacking, positions[a])];
        kept.put(positions[a], known[a]);
      }
    }
    return known;
  }

  @Override
  public float[][] columns() {
    budget.requireMemory(
        (double) Float.BYTES * rows() * width(),
        Text.format("Holding %,d rows by %,d columns as numbers", rows(), width()),
        "allow more memory, or use the default method and learner, which leave them in the file");
    float[][] all = new float[width()][];
    forEach(j -> true, budget, (column, j) -> all[j] = column.clone());
    return all;
  }

  @Override
  public void forEach(IntPredicate wanted, Run run, ObjIntConsumer<float[]> visitor) {
    int[] all = Indices.where(width(), wanted);
    int strip = strip(rows.length);
    AtomicInteger next = new AtomicInteger();
    Thread caller = Thread.currentThread();
    if (2 * all.length > width()) {
      Work.startPass();
    }
    run.forEach(
        Math.min(run.threads(), (all.length + strip - 1) / strip),
        thread -> {
          float[][] columns = new float[Math.min(strip, all.length)][rows.length];
          for (int from = next.getAndAdd(strip);
              from < all.length && !caller.isInterrupted();
              from = next.getAndAdd(strip)) {
            int[] some = Arrays.copyOfRange(all, from, Math.min(all.length, from + strip));
            read(some, columns);
            Work.covered((double) some.length / width(), 0);
            for (int a = 0; a < some.length; a++) {
              visitor.accept(columns[a], some[a]);
            }
          }
        });
  }
}
