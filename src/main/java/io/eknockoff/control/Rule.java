package io.eknockoff.control;

/** The procedure that turns evidence into a selection. */
public enum Rule {
  /**
   * Lehmann and Romano's stepdown (2005). It bounds the k-FWER under any dependence, and the FDP if
   * the null p-values are independent of the others or satisfy Simes's inequality.
   */
  LEHMANN_ROMANO("Lehmann-Romano stepdown"),
  /** Romano and Shaikh's stepdown (2006): bounds the FDP under any dependence. */
  ROMANO_SHAIKH("Romano-Shaikh stepdown"),
  /** Bounds the FDR if the p-values are independent or positively dependent. */
  BENJAMINI_HOCHBERG("Benjamini-Hochberg"),
  /** Bounds the FDR under any dependence. */
  BENJAMINI_YEKUTIELI("Benjamini-Yekutieli"),
  /**
   * Barber and Candes's threshold: bounds the FDR if null statistics have independent, fair signs.
   */
  KNOCKOFF_PLUS("knockoff+");

  private final String title;

  Rule(String title) {
    this.title = title;
  }

  /** The rule's name in prose. */
  public String title() {
    return title;
  }

  /** Whether the rule works on p-values, and not on the statistics' signs. */
  public boolean usesPValues() {
    return this != KNOCKOFF_PLUS;
  }

  boolean controls(ErrorRate.Kind kind) {
    return switch (this) {
      case LEHMANN_ROMANO -> kind != ErrorRate.Kind.FDR;
      case ROMANO_SHAIKH -> kind == ErrorRate.Kind.FDP;
      case BENJAMINI_HOCHBERG, BENJAMINI_YEKUTIELI, KNOCKOFF_PLUS -> kind == ErrorRate.Kind.FDR;
    };
  }
}
