package io.eknockoff.io.numpy;

import io.eknockoff.io.ColumnCache;
import io.eknockoff.io.Layout;
import io.eknockoff.io.Limits;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Source;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFormat;
import io.eknockoff.io.Words;
import io.eknockoff.runtime.Internal;
import java.io.IOException;
import java.util.List;

/**
 * NumPy's .npy: a matrix or vector of numbers in either order. Columns are called 1, 2, ..., and
 * NaN is missing.
 */
@Internal
public final class NumpyFormat implements TableFormat {
  @Override
  public boolean recognises(String start) {
    return start.equals("934e554d5059");
  }

  @Override
  public Table read(Source source, ReadOptions options) throws IOException {
    ColumnCache.Bytes file = new ColumnCache.Bytes(source.seekable());
    NumpyArray array = NumpyArray.header(file, source.name());
    int rows = array.rows();
    Limits.checkTable(source.name(), rows, array.columns(), Float.BYTES, options.memory());
    ColumnCache columns =
        new ColumnCache(
            source.file(), rows, array.columns(), (from, to) -> array.strip(file, from, to));
    return new Table(
        Layout.numbered(array.columns()),
        rows,
        columns,
        new Words(),
        i -> "row " + (i + 1),
        List.of());
  }
}
