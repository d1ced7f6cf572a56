package io.eknockoff.prepare;

import io.eknockoff.data.Features;
import io.eknockoff.io.Limits;
import io.eknockoff.regression.Imputer;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.Scratch;
import io.eknockoff.store.ScratchColumns;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds the features as they are built, and fills their gaps. A table that would take over half of
 * the heap goes to a temporary file, a run of columns at a time.
 */
final class FeatureShelf {
  private static final int RUN_SHARE = 8; // of the heap, for a run of columns

  private final int rows;
  private final Run run;
  private final @Nullable Scratch file;
  private final int longest;
  private final Features.Builder all = Features.builder();
  private final Map<String, BitSet> imputed = new LinkedHashMap<>();
  private final SortedMap<Integer, BitSet> gaps = new TreeMap<>();
  private Features.Builder part;

  /** For about so many columns; for none, if most come from a binary file. */
  FeatureShelf(int rows, long columns, Run run) {
    this.rows = rows;
    this.run = run;
    boolean held = columns == 0 || holds(rows, columns, run);
    longest =
        (int) Math.max(1, Math.min(Imputer.WINDOW, run.memory() / RUN_SHARE / Float.BYTES / rows));
    if (!held) {
      Scratch.requireRoom((double) Float.BYTES * rows * columns);
    }
    file = held ? null : new Scratch();
    part = held ? all : Features.builder();
  }

  /** Whether a table of this size is held on the heap. */
  static boolean holds(int rows, long columns, Run run) {

    double cells = (double) Float.BYTES * rows * columns;
    return RUN_SHARE * cells <= run.memory()
        || cells + Limits.heap(rows, columns) <= run.memory() / 2.0;
  }

  /** The builder of a table that is held, to which columns of a binary file can be added too. */
  Features.Builder builder() {
    return all;
  }

  void categorical(String name, List<String> labels) {
    part.categorical(name, labels);
    moveOn();
  }

  /** Adds numbers; in the given rows they are only placeholders. */
  void numeric(String name, double[] values, BitSet absent) {
    if (!absent.isEmpty()) {
      gaps.put(part.columns().size(), absent);
      imputed.put(name, absent);
    }
    part.numeric(name, values);
    moveOn();
  }

  private void moveOn() {
    if (file != null && part.columns().size() >= longest) {
      spill(file);
    }
  }

  private void spill(Scratch into) {
    if (!part.columns().isEmpty()) {
      Features some = filled(part.build(), run.quiet());
      Stream.of(some.store().columns()).forEach(into::append);
      all.stored(some);
      part = Features.builder();
    }
  }

  private Features filled(Features features, Run heard) {
    Features result = gaps.isEmpty() ? features : Imputer.fill(features, gaps, heard);
    gaps.clear();
    return result;
  }

  /** The rows that were filled in, by the feature's name. */
  Map<String, BitSet> imputed() {
    return imputed;
  }

  /** What they were filled from. */
  String source() {
    return file == null
        ? "the other features"
        : Text.format("the other features within runs of %d columns", longest);
  }

  /** The features; {@code held} builds them if they are on the heap. */
  Features finish(Function<Features.Builder, Features> held) {
    if (file != null) {
      spill(file);
    }
    if (file == null || all.columns().isEmpty()) {
      return filled(held.apply(all), run).withGaps(imputed);
    }
    List<Column> described = all.columns();
    ColumnStore store =
        ScratchColumns.of(file, rows, j -> described.get(j).kind() != Column.Kind.CONSTANT, run);
    return all.build(described, store).withGaps(imputed);
  }
}
