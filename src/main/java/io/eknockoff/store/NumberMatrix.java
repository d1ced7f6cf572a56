package io.eknockoff.store;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A matrix of plain numbers in a file.
 *
 * @param byRow whether its lines are its rows, and not its columns
 */
@Internal
public record NumberMatrix(Lines lines, boolean byRow, int rows, int width) implements FileMatrix {
  private static final int LARGE = 1 << 23; // cells; fewer get the very digits that text would

  /** A file's lines of numbers, which any thread may read. */
  public interface Lines {
    /** The lines themselves, if they hold floats as the processor does. */
    Optional<MappedLines> plainFloats();

    /** Reads so many in a run from a place of a line, into an array from an entry on. */
    void read(int line, int place, int count, double[] into, int at);
  }

  /** Reads some columns on some rows into the first arrays. */
  private void read(int[] columns, int[] some, double[][] into) {
    Runs runs = Runs.of(byRow ? columns : some);
    if (!byRow) {
      IntStream.range(0, columns.length).forEach(a -> runs.read(lines, columns[a], into[a]));
      return;
    }
    double[] upper = new double[columns.length];
    double[] lower = new double[columns.length];
    for (int top = 0; top < some.length; top += 2) {
      int bottom = Math.min(top + 1, some.length - 1);
      runs.read(lines, some[top], upper);
      runs.read(lines, some[bottom], lower);
      turn(upper, lower, top, bottom, into);
    }
  }

  private static void turn(
      double[] upper, double[] lower, int top, int bottom, double[][] columns) {
    for (int a = 0; a < upper.length; a++) {
      columns[a][top] = upper[a];
      columns[a][bottom] = lower[a];
    }
  }

  @Override
  public double[] cells(int column) {
    double[][] cells = new double[1][rows];
    read(new int[] {column}, Indices.range(rows), cells);
    // Only the plain NaN may pass: others stand for words in a table.
    return Arrays.stream(cells[0]).map(cell -> Double.isNaN(cell) ? Double.NaN : cell).toArray();
  }

  @Override
  public List<Summary> summaries(int[] columns, int[] some, Run run) {
    @Nullable Summary[] all =
        lines
            .plainFloats()
            .filter(any -> byRow && (long) columns.length * some.length > LARGE)
            .map(file -> RowSummaries.of(file, columns, some, run))
            .orElseGet(() -> new Summary[columns.length]);
    int[] open = Indices.where(all.length, j -> all[j] == null);
    int strip = FileColumns.strip(some.length);
    AtomicInteger next = new AtomicInteger();
    run.forEach(
        run.threads(),
        thread -> {
          double[][] values = new double[Math.min(strip, open.length)][some.length];
          for (int from = next.getAndAdd(strip); from < open.length; from = next.getAndAdd(strip)) {
            int[] places = Arrays.copyOfRange(open, from, Math.min(open.length, from + strip));
            read(Indices.take(columns, places), some, values);
            for (int a = 0; a < places.length; a++) {
              all[places[a]] = Summary.of(values[a]);
            }
            run.progress("Reading", from + places.length, open.length);
          }
        });
    return Stream.of(all).map(Objects::requireNonNull).toList();
  }

  @Override
  public ColumnStore store(int[] columns, int[] some, List<Column> described, Run run) {
    return new MappedNumbers(this, columns, some, described, run);
  }
}
