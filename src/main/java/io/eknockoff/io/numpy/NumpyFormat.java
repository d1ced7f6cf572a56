package io.eknockoff.io.numpy;

import io.eknockoff.io.Layout;
import io.eknockoff.io.Limits;
import io.eknockoff.io.Metadata;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Source;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFormat;
import io.eknockoff.io.Words;
import io.eknockoff.runtime.Internal;
import io.eknockoff.store.NumberMatrix;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * NumPy's .npy: a matrix or vector of numbers in either order. Columns are called 1, 2, ..., and
 * NaN is missing.
 */
@Internal
public final class NumpyFormat implements TableFormat {
  @Override
  public boolean recognises(String start) {
    return start.startsWith("934e554d5059");
  }

  @Override
  public boolean isMapped() {
    return true;
  }

  @Override
  public Table read(Source source, ReadOptions options) throws IOException {
    NumberMatrix matrix = NumpyArray.open(source.seekable(), source.name());
    Limits.checkTable(source.name(), matrix.rows(), matrix.width(), options.memory());
    return new Table(
        Layout.numbered(matrix.width()),
        matrix.rows(),
        matrix::cells,
        new Words(),
        i -> "row " + (i + 1),
        List.of(),
        Optional.of(new Table.Stored(0, matrix, Optional.empty())),
        Metadata.NONE);
  }
}
