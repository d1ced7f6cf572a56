package io.eknockoff.method;

import io.eknockoff.data.Column;
import io.eknockoff.data.Features;
import io.eknockoff.data.Unit;
import io.eknockoff.importance.Replacer;
import io.eknockoff.knockoff.GaussianKnockoffs;
import io.eknockoff.knockoff.GaussianLaw;
import io.eknockoff.knockoff.GivenKnockoffs;
import io.eknockoff.knockoff.Separation;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Builds the knockoff sampler that the settings ask for. */
final class Knockoffs {
  private static final double SKEWED = 2;

  private Knockoffs() {}

  /** The law and its separation, which every target with the same training rows shares. */
  private record Gaussian(GaussianLaw law, Separation separation) {}

  /** Checks and fits what can be before the learner runs; the result samples any of the units. */
  static Function<List<Unit>, Replacer> forSign(Context context, int[] train, Run run) {
    Features features = context.features();
    Optional<double[][]> given = context.settings.get(Settings.KNOCKOFFS);
    if (given.isPresent()) {
      float[][] columns = GivenKnockoffs.standardise(given.get(), features);
      return units -> new GivenKnockoffs(Indices.take(columns, Unit.columnsOf(units)));
    }
    Optional<double[][]> covariance = context.settings.get(Settings.COVARIANCE);
    Gaussian model =
        context.shared(
            Gaussian.class,
            covariance.isPresent() ? List.of() : Arrays.stream(train).boxed().toList(),
            () -> {
              run.progress("Knockoff model", 0, 1);
              GaussianLaw law =
                  covariance.isPresent()
                      ? GaussianLaw.known(covariance.get(), features.columns(), context.scope, run)
                      : GaussianLaw.shrunk(features.take(train).values(), context.scope, run);
              Separation separation = Separation.conditional(law, context.tested());
              run.progress("Knockoff model", 1, 1);
              return new Gaussian(law, separation);
            });
    return units -> GaussianKnockoffs.of(model.law, model.separation, units, run);
  }

  /** A warning if Gaussian knockoffs stand in for columns that are plainly not Gaussian. */
  static List<String> misfit(Context context, List<Unit> units) {
    if (context.settings.get(Settings.KNOCKOFFS).isPresent()) {
      return List.of();
    }
    List<String> odd =
        units.stream()
            .filter(
                unit -> Arrays.stream(unit.columns()).anyMatch(j -> isOdd(context.features(), j)))
            .map(Unit::name)
            .toList();
    return odd.isEmpty()
        ? List.of()
        : List.of(
            "Gaussian knockoffs fit discrete or very skewed features badly, so the guarantee is only approximate; method loss models them as they are: "
                + Text.list(odd)
                + ".");
  }

  private static boolean isOdd(Features features, int column) {
    float[] values = features.values()[column];
    double cubes = 0;
    for (float value : values) {
      cubes += value * value * value;
    }
    Column described = features.columns().get(column);
    return described.kind() != Column.Kind.CONSTANT
        && (described.kind() != Column.Kind.NUMERIC
            || (described.whole() && described.scale() < 1)
            || Math.abs(cubes / values.length) > SKEWED);
  }
}
