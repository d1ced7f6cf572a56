package io.eknockoff.io.plink;

import io.eknockoff.io.Table;
import io.eknockoff.runtime.Internal;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * PLINK's conventions: six leading columns about each sample, with their own codes for a missing
 * value.
 */
@Internal
public final class Plink {
  static final List<String> LEAD = List.of("FID", "IID", "PAT", "MAT", "SEX", "PHENOTYPE");

  static final int SEX = 4;
  private static final int PHENOTYPE = 5;

  private Plink() {}

  private static boolean is(Table table) {
    return table.names().size() > LEAD.size() && table.names().subList(0, LEAD.size()).equals(LEAD);
  }

  public static boolean isIdentifier(Table table, int column) {
    return column < SEX && is(table);
  }

  /** The given spellings of a missing value, and those that PLINK has for this column. */
  public static Set<String> missing(Table table, int column, Set<String> given) {
    if ((column != SEX && column != PHENOTYPE) || !is(table)) {
      return given;
    }
    Set<String> all = new HashSet<>(given);
    all.add("-9");
    List<String> values = table.texts(column);
    // Among controls (1) and cases (2), 0 is missing too.
    if (column == SEX
        || (values.contains("2") && Set.of("0", "1", "2", "-9", "NA").containsAll(values))) {
      all.add("0");
    }
    return all;
  }
}
