package io.eknockoff.importance;

import io.eknockoff.data.Rows;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Scope;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Some rows while they are scored, by one thread. A column goes up to the backend when it is first
 * asked for, and the model, the draws and the engine then share it.
 */
@Internal
public final class RowBlock {
  private final Rows rows;
  private final Scope scope;
  private final Map<Integer, Integer> places = new HashMap<>();
  private @Nullable INDArray table;

  /** The tensors last as long as the scope. */
  public RowBlock(Rows rows, Scope scope) {
    this.rows = rows;
    this.scope = scope;
  }

  /** The rows on the host. */
  public Rows rows() {
    return rows;
  }

  /** What owns the block's tensors. */
  public Scope scope() {
    return scope;
  }

  /** Some columns as the rows of a tensor, which may be shared: never write to it. */
  public INDArray columns(int[] wanted) {
    int[] fresh = Arrays.stream(wanted).filter(j -> !places.containsKey(j)).distinct().toArray();
    Arrays.stream(fresh).forEach(j -> places.put(j, places.size()));
    INDArray all = table;
    if (all == null || fresh.length > 0) {
      INDArray more =
          scope.filled(fresh.length, rows.rows(), (row, c) -> rows.gather(row, fresh[c]));
      all = all == null ? more : scope.stack(all, more);
      table = all;
    }
    int[] at = Arrays.stream(wanted).map(j -> Objects.requireNonNull(places.get(j))).toArray();
    return Arrays.equals(at, Indices.range(places.size())) ? all : scope.pull(all, at);
  }
}
