package io.eknockoff.command;

import io.eknockoff.control.ErrorRate;
import io.eknockoff.control.Rule;
import io.eknockoff.runtime.Choices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The flags that choose the error rate. */
@Internal
public final class RateOptions {
  private static final double USUAL = 0.1; // the customary level of the knockoff papers

  @Option(
      names = "--fdr",
      converter = Level.class,
      paramLabel = "Q",
      description = "Bound the mean share of false selections. The default, at 0.1.")
  private @Nullable Double fdr;

  @Option(
      names = "--fdp",
      converter = Level.class,
      paramLabel = "Q",
      description = "Bound by alpha the chance that the share of false selections exceeds Q.")
  private @Nullable Double fdp;

  @Option(
      names = "--kfwer",
      paramLabel = "K",
      description = "Bound by alpha the chance of K or more false selections.")
  private @Nullable Integer kFwer;

  @Option(
      names = "--alpha",
      converter = Level.class,
      paramLabel = "A",
      description = "The level of --fdp or --kfwer (default: 0.1).")
  private @Nullable Double alpha;

  @Option(
      names = "--rule",
      paramLabel = "RULE",
      description =
          "Another rule than the method's usual one. For any dependence: benjamini-yekutieli, romano-shaikh. Also benjamini-hochberg, lehmann-romano, knockoff-plus.")
  private @Nullable String rule;

  /** Reads 0.1, 0,1 or 10%. */
  static final class Level implements CommandLine.ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      boolean percent = text.endsWith("%");
      String number = StringUtils.stripEnd(text, "% ").replace(',', '.');
      try {
        return percent
            ? new BigDecimal(number).movePointLeft(2).doubleValue()
            : Double.parseDouble(number);
      } catch (NumberFormatException e) {
        throw new CommandLine.TypeConversionException(
            "'" + text + "' is no level such as 0.1 or 10%");
      }
    }
  }

  /** The rate that the flags choose. */
  public ErrorRate rate() {
    if (Stream.of(fdr, fdp, kFwer).filter(Objects::nonNull).count() > 1) {
      throw new InputException("Give only one of --fdr, --fdp and --kfwer.");
    }
    if (alpha != null && fdp == null && kFwer == null) {
      throw new InputException(
          "--alpha goes with --fdp or --kfwer; the FDR's level is --fdr itself.");
    }
    double level = alpha == null ? USUAL : alpha;
    ErrorRate rate =
        fdp != null
            ? ErrorRate.fdp(fdp, level)
            : kFwer != null
                ? ErrorRate.kFwer(kFwer, level)
                : ErrorRate.fdr(fdr == null ? USUAL : fdr);
    return rule == null ? rate : rate.with(Choices.of("--rule", rule, Rule.class));
  }
}
