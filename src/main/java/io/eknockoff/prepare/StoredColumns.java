package io.eknockoff.prepare;

import io.eknockoff.data.Features;
import io.eknockoff.io.Table;
import io.eknockoff.regression.GenotypeImputer;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.DenseColumns;
import io.eknockoff.store.FileMatrix;
import io.eknockoff.store.GenotypeMatrix;
import io.eknockoff.store.PackedGenotypes;
import io.eknockoff.store.Summary;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The features that a binary file holds as plain numbers. They are described in one pass, and those
 * of a large table then stay in the file.
 */
final class StoredColumns {
  private static final long SMALL = 1 << 25; // cells, which are used faster as 128 MB of floats
  private static final int SMALL_SHARE = 16; // and no more than a quarter of the memory

  private final Table.Stored stored;
  private final int[] rows;
  private final Run run;
  private final int[] wanted;
  private final List<Summary> summaries;
  private final boolean stays;
  private final IntStream.Builder places = IntStream.builder();
  private int width;
  private boolean gaps;

  private StoredColumns(Table.Stored stored, int[] columns, int[] rows, Run run) {
    this.stored = stored;
    this.rows = rows;
    this.run = run;
    FileMatrix matrix = stored.matrix();
    wanted =
        Arrays.stream(columns)
            .map(j -> j - stored.first())
            .filter(j -> j >= 0 && j < matrix.width())
            .sorted()
            .toArray();
    double cells = (double) rows.length * wanted.length;
    // Nearly every column of a tall table is used by name, many times over.
    stays =
        !FeatureShelf.holds(rows.length, wanted.length, run)
            || ((matrix instanceof GenotypeMatrix || wanted.length > rows.length)
                && cells > Math.min(SMALL, run.memory() / SMALL_SHARE));
    summaries = matrix.summaries(wanted, rows, run);
  }

  /**
   * Describes those of a table's columns that are in the file's matrix. Empty if so many of them
   * have gaps to fill that the heap cannot hold those.
   */
  static Optional<StoredColumns> of(Table.Stored stored, int[] columns, int[] rows, Run run) {
    StoredColumns all = new StoredColumns(stored, columns, rows, run);
    long apart = Arrays.stream(columns).filter(j -> all.summary(j).isEmpty()).count();
    return Optional.of(all)
        .filter(
            one ->
                !one.stays
                    || FeatureShelf.holds(rows.length, 2 * apart, run)
                    || one.stored.matrix() instanceof GenotypeMatrix);
  }

  /** A column's summary, unless it is elsewhere or has gaps that need its cells. */
  Optional<Summary> summary(int column) {
    int place = Arrays.binarySearch(wanted, column - stored.first());
    boolean fills = stays && stored.matrix() instanceof GenotypeMatrix;
    return Optional.ofNullable(place < 0 ? null : summaries.get(place))
        .filter(own -> own.gaps() == 0 || (fills && own.gaps() < rows.length));
  }

  /** Takes a column of the table as the features' column at a position, after all before it. */
  void take(int column, int position, Summary summary) {
    skipTo(position);
    places.add(column - stored.first());
    width++;
    gaps |= summary.gaps() > 0;
  }

  private void skipTo(int position) {
    for (; width < position; width++) {
      places.add(FileMatrix.NONE);
    }
  }

  /** The builder's features, with those that were taken from here. */
  Features complete(Features.Builder builder) {
    if (width == 0) {
      return builder.build();
    }
    List<Column> described = builder.columns();
    skipTo(described.size());
    ColumnStore store = stored.matrix().store(places.build().toArray(), rows, described, run);
    if (gaps) {
      GenotypeImputer.Filled filled = GenotypeImputer.fill((PackedGenotypes) store, described, run);
      return builder.build(filled.columns(), filled.store());
    }
    Features features = builder.build(described, store);
    return stays ? features : features.with(new DenseColumns(features.store().columns()));
  }
}
