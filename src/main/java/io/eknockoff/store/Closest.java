package io.eknockoff.store;

import io.eknockoff.runtime.Indices;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Remembers the largest products of some columns with all others, since each costs a pass. */
final class Closest {
  private static final int MOST_KEPT = 2048; // columns, in 32 MB

  private final Map<Integer, Peaks> known = new HashMap<>();

  synchronized List<Peaks> of(ColumnStore x, int[] positions) {
    if (known.size() + positions.length > MOST_KEPT) {
      known.clear();
    }
    List<Integer> fresh =
        Arrays.stream(positions).distinct().filter(j -> !known.containsKey(j)).boxed().toList();
    for (List<Integer> some : Indices.batches(fresh, x.perPass())) {
      float[][] columns = x.columns(some.stream().mapToInt(j -> j).toArray());
      List<Peaks> found = Peaks.of(x, columns, a -> ColumnStore.CLOSEST);
      for (int a = 0; a < columns.length; a++) {
        known.put(some.get(a), found.get(a));
      }
    }
    return Arrays.stream(positions).mapToObj(j -> Objects.requireNonNull(known.get(j))).toList();
  }
}
