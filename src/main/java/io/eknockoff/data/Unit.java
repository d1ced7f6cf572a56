package io.eknockoff.data;

import io.eknockoff.runtime.Internal;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * What one hypothesis is about: a numeric column, the levels of a category, or a group.
 *
 * @param members the names of the user's variables in it
 * @param columns their positions among the numeric columns
 * @param adjusted whether it is a covariate, which is in the model and never tested
 */
@Internal
public record Unit(String name, List<String> members, int[] columns, boolean adjusted)
    implements Serializable {
  /** The columns of the units, one unit after the other. */
  public static int[] columnsOf(List<Unit> units) {
    return units.stream().flatMapToInt(unit -> Arrays.stream(unit.columns)).toArray();
  }
}
