package io.eknockoff.rows;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import java.util.List;

/**
 * The sites, periods or populations that the rows come from.
 *
 * @param names in sorted order
 * @param codes each row's place among them
 * @param atLeast in how many of them a feature must matter
 */
@Internal
public record Environments(List<String> names, int[] codes, int atLeast) {
  /** The rows of one. */
  public int[] rows(int environment) {
    return Indices.where(codes.length, i -> codes[i] == environment);
  }

  Environments take(int[] rows) {
    return new Environments(names, Indices.take(codes, rows), atLeast);
  }
}
