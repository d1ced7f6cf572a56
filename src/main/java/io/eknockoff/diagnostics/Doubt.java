package io.eknockoff.diagnostics;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.util.List;
import java.util.Set;

/**
 * A check's finding that the bound may not hold.
 *
 * @param reason a clause that can follow "because"
 * @param note the same at length, with what to do
 * @param units those that it is about; empty if it is about all
 */
@Internal
public record Doubt(String reason, String note, List<String> units) {
  /** A doubt about every unit, if a check failed. */
  public static List<Doubt> when(boolean failed, String reason, String note) {
    return failed ? List.of(new Doubt(reason, note, List.of())) : List.of();
  }

  /** A doubt about some units, whose names end the note; none if there are none. */
  public static List<Doubt> about(List<String> units, String reason, String opening) {
    return Text.naming(opening, units).stream()
        .map(note -> new Doubt(reason, note, units))
        .toList();
  }

  /** Whether it bears on a selection of these units. */
  public boolean touches(Set<String> found) {
    return units.isEmpty() || units.stream().anyMatch(found::contains);
  }
}
