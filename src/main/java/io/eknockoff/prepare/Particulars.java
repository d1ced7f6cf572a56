package io.eknockoff.prepare;

import io.eknockoff.runtime.Internal;
import java.util.List;
import java.util.Map;

/**
 * What a report says of a problem, and its analysis does not need.
 *
 * @param dropped the number of the table's rows that are left out
 * @param orders of the levels of some categories, where the table declares one
 */
@Internal
public record Particulars(
    RowRoles rows, boolean logTarget, int dropped, Map<String, List<String>> orders) {
  /** Nothing is known. */
  public static final Particulars NONE = new Particulars(RowRoles.NONE, false, 0, Map.of());
}
