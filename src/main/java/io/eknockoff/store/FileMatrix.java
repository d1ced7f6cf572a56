package io.eknockoff.store;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import java.util.List;

/** Numbers that can stay in their file, however many there are. */
@Internal
public interface FileMatrix {
  /** The place of a column that is not read, and holds zeros. */
  int NONE = -1;

  /** The number of columns. */
  int width();

  /** A fresh array of one column's values; a gap is NaN. */
  double[] cells(int column);

  /** Some columns in ascending order, on some rows in ascending order. */
  List<Summary> summaries(int[] columns, int[] rows, Run run);

  /** Those columns, or {@link #NONE}, on the scales that describe them. */
  ColumnStore store(int[] columns, int[] rows, List<Column> described, Run run);
}
