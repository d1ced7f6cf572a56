package io.eknockoff;

import io.eknockoff.knockoff.Exchangeability;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Matrices;
import java.util.List;

/**
 * A knockoff of every feature, for use elsewhere. A covariate or a constant is its own knockoff.
 * Immutable.
 */
public final class KnockoffCopy {
  private final List<Column> columns;
  private final float[][] values;
  private final Exchangeability check;
  private final List<String> warnings;

  KnockoffCopy(
      List<Column> columns, float[][] values, Exchangeability check, List<String> warnings) {
    this.columns = columns;
    this.values = values;
    this.check = check;
    this.warnings = warnings;
  }

  /**
   * The knockoffs in the features' own units, one array for each row, as {@link
   * EKnockoff#withKnockoffs} takes them.
   */
  public double[][] rows() {
    return Matrices.transpose(Column.restore(columns, values));
  }

  /** Whether the knockoffs can be told from the features. */
  public Exchangeability check() {
    return check;
  }

  /** What to know before using them. */
  public List<String> warnings() {
    return warnings;
  }
}
