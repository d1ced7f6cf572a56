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
  /** Barber and Candes's threshold: bounds the FDR if null signs are independent and fair. */
  KNOCKOFF_PLUS("knockoff+"),
  /** Janson and Su's k-FWER rule for the same statistics, without its random tie-break. */
  JANSON_SU("Janson-Su"),
  /**
   * Ren and Barber's derandomised knockoffs: the mean e-values of several draws, then e-BH. Bounds
   * the FDR.
   */
  E_VALUES("e-BH");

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
    return this != KNOCKOFF_PLUS && this != JANSON_SU && this != E_VALUES;
  }

  /** Whether the rule can bound this kind of rate. */
  public boolean controls(ErrorRate.Kind kind) {
    return switch (this) {
      case LEHMANN_ROMANO -> kind != ErrorRate.Kind.FDR;
      case ROMANO_SHAIKH -> kind == ErrorRate.Kind.FDP;
      case BENJAMINI_HOCHBERG, BENJAMINI_YEKUTIELI, KNOCKOFF_PLUS, E_VALUES ->
          kind == ErrorRate.Kind.FDR;
      case JANSON_SU -> kind == ErrorRate.Kind.K_FWER;
    };
  }
}
