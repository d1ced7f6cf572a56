package io.eknockoff.io.plink;

import io.eknockoff.io.Metadata;
import io.eknockoff.io.Names;
import io.eknockoff.io.Table;
import io.eknockoff.runtime.Internal;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.StringUtils;

/**
 * PLINK's conventions: six leading columns about each sample, a key of FID and IID, and codes of
 * its own for a missing value.
 */
@Internal
public final class Plink {
  static final List<String> LEAD = List.of("FID", "IID", "PAT", "MAT", "SEX", "PHENOTYPE");

  static final int SEX = 4;
  private static final int PHENOTYPE = 5;

  private Plink() {}

  /** Whether a table starts with the six columns. */
  public static boolean is(Table table) {
    return table.names().size() > LEAD.size()
        && table.names().subList(0, PHENOTYPE).equals(LEAD.subList(0, PHENOTYPE));
  }

  /** The columns FID and IID, or IID alone, if a table has them at either end; else none. */
  public static int[] key(Table table) {
    int[] outer = Names.outer(table.names().size());
    Function<String, int[]> find =
        name -> Arrays.stream(outer).filter(j -> isCalled(table, j, name)).limit(1).toArray();
    int[] own = find.apply("IID");
    return own.length == 0 ? own : ArrayUtils.addAll(find.apply("FID"), own);
  }

  private static boolean isCalled(Table table, int column, String name) {
    return StringUtils.stripStart(table.names().get(column), "#").equalsIgnoreCase(name);
  }

  /** Whether a column names a sample, its family or a parent. */
  public static boolean isIdentifier(Table table, int column) {
    return (column < SEX && is(table))
        || (isCalled(table, column, "FID") && key(table).length == 2);
  }

  /** Whether a column is the sex that comes with the genotypes. */
  public static boolean isSex(Table table, int column) {
    return column == SEX && is(table);
  }

  /** Whether a column is the phenotype that comes with the genotypes. */
  public static boolean isPhenotype(Table table, int column) {
    return column == PHENOTYPE && is(table);
  }

  /**
   * The codes for a missing value that PLINK has in a column.
   *
   * @param status whether it may hold controls (1) and cases (2), among which 0 is missing too
   */
  public static Set<String> missing(Table table, int column, boolean status) {
    String name = table.names().get(column);
    if (!table.metadata().has(name, Metadata.Mark.PLINK)
        && !isSex(table, column)
        && !isPhenotype(table, column)) {
      return Set.of();
    }
    Set<Double> values =
        Arrays.stream(table.cells(column))
            .filter(cell -> !Double.isNaN(cell))
            .boxed()
            .collect(Collectors.toSet());
    boolean coded =
        (status || name.equals(LEAD.get(SEX)))
            && values.contains(2.0)
            && Set.of(0.0, 1.0, 2.0, -9.0).containsAll(values);
    return coded || (isSex(table, column) && !table.metadata().has(name, Metadata.Mark.PLINK))
        ? Set.of("-9", "0", "NONE")
        : Set.of("-9", "NONE");
  }
}
