package io.eknockoff.method;

import io.eknockoff.data.Column;
import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Unit;
import io.eknockoff.importance.Replacer;
import io.eknockoff.knockoff.GaussianKnockoffs;
import io.eknockoff.knockoff.GaussianLaw;
import io.eknockoff.knockoff.GivenKnockoffs;
import io.eknockoff.knockoff.Sampler;
import io.eknockoff.knockoff.Separation;
import io.eknockoff.knockoff.SequentialKnockoffs;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The source of knockoffs that the settings ask for, fitted once for any number of draws and
 * targets.
 */
final class Knockoffs implements AutoCloseable {
  private static final double SKEWED = 1;

  private final Features features;
  private final List<Unit> units;
  private final Scope scope = new Scope();
  private final BiFunction<List<Unit>, Run, Replacer> source;
  private final boolean gaussian;
  private final Map<String, String> details = new HashMap<>();
  private @Nullable GaussianKnockoffs whole;

  /**
   * Fits the model.
   *
   * @param rows the rows that a Gaussian law is estimated on
   * @param units the units that get knockoffs; all other columns are conditioned on
   */
  Knockoffs(Features features, int[] rows, List<Unit> units, Settings settings, Run run) {
    this.features = features;
    this.units = units;
    Optional<double[][]> given = settings.get(Settings.KNOCKOFFS);
    Sampler sampler = sampler(settings, features, units);
    gaussian = given.isEmpty() && sampler != Sampler.SEQUENTIAL;
    run.progress("Knockoff model", 0, 1);
    if (given.isPresent()) {
      float[][] columns = GivenKnockoffs.standardise(given.get(), features);
      source = (some, draw) -> new GivenKnockoffs(Indices.take(columns, Unit.columnsOf(some)));
      return;
    }
    details.put("sampler", Text.label(sampler));
    if (!gaussian) {

      SequentialKnockoffs sequential = new SequentialKnockoffs(features, units, run);
      source =
          (some, draw) -> {
            float[][] columns = features.values().clone();
            Iterator<float[]> drawn = Arrays.asList(sequential.draw(draw)).iterator();
            Arrays.stream(Unit.columnsOf(units)).forEach(j -> columns[j] = drawn.next());
            return new GivenKnockoffs(Indices.take(columns, Unit.columnsOf(some)));
          };
      return;
    }
    if (settings.method() != Method.SIGN) {
      GaussianLaw.requireDense(Unit.columnsOf(units).length, run);
    }
    float[][] sample =
        rows.length == features.rows() ? features.values() : features.take(rows).values();
    GaussianLaw law =
        settings
            .get(Settings.COVARIANCE)
            .map(known -> GaussianLaw.known(known, features.columns(), scope, run))
            .orElseGet(
                () ->
                    sampler == Sampler.SPARSE
                        ? GaussianLaw.sparse(sample, scope, run)
                        : GaussianLaw.shrunk(sample, scope, run));
    details.put("construction", Text.label(settings.construction()));
    Separation separation = Separation.of(law, units, settings.construction(), run);
    source =
        (some, draw) -> {
          if (some.size() < units.size()) {
            return GaussianKnockoffs.of(law, separation, some, draw);
          }
          whole = whole == null ? GaussianKnockoffs.of(law, separation, units, draw) : whole;
          return whole.reseeded(draw.seed());
        };
  }

  /**
   * The chosen sampler, or the published one unless many features are very skewed. Gaussian
   * knockoffs break the guarantee on those, while on balanced discrete ones they keep it and have
   * more power.
   */
  private static Sampler sampler(Settings settings, Features features, List<Unit> units) {
    long skewed =
        units.stream()
            .filter(
                unit -> Arrays.stream(unit.columns()).anyMatch(j -> isSkewed(features.values()[j])))
            .count();
    // Shrinkage weakens the very correlations that a marginal statistic such as pc's leans on.
    boolean sparse = settings.method() == Method.RANK || settings.method() == Method.PC;
    boolean sequential =
        settings.method() != Method.SIGN
            && settings.method() != Method.RANK
            && isOpen(settings)
            && 5 * skewed >= units.size();
    return settings
        .get(Settings.SAMPLER)
        .orElse(sequential ? Sampler.SEQUENTIAL : sparse ? Sampler.SPARSE : Sampler.GAUSSIAN);
  }

  private static boolean isOpen(Settings settings) {
    return Stream.of(Settings.SAMPLER, Settings.COVARIANCE, Settings.CONSTRUCTION)
        .allMatch(key -> settings.get(key).isEmpty());
  }

  /** Knockoffs to hand on, which by default keep every column's kind. */
  static Knockoffs forCopy(Features features, Settings settings, Run run) {
    List<Unit> units = varied(features);
    return new Knockoffs(
        features,
        Indices.range(features.rows()),
        units,
        isOpen(settings) && !odd(features, units).isEmpty()
            ? settings.with(Settings.SAMPLER, Sampler.SEQUENTIAL)
            : settings,
        run);
  }

  /**
   * The knockoffs of all tested features, estimated on these rows; the latest are kept for the next
   * target.
   */
  static Knockoffs shared(Context context, int[] rows, Run run) {
    return context.shared(
        Knockoffs.class,
        context.settings.get(Settings.COVARIANCE).isPresent() ? List.of() : IntBuffer.wrap(rows),
        () ->
            new Knockoffs(
                context.features(), rows, varied(context.features()), context.settings, run));
  }

  /** The tested units that are not constant. */
  static List<Unit> varied(Features features) {
    Set<String> constant = new HashSet<>(Context.constantIn(features));
    List<Unit> varied =
        features.units().stream()
            .filter(unit -> !unit.adjusted() && !constant.contains(unit.name()))
            .toList();
    if (varied.isEmpty()) {
      throw new InputException("Every feature is constant, so there is nothing to test.");
    }
    return varied;
  }

  /** A sampler of some of the units. */
  Replacer of(List<Unit> some, Run run) {
    return some.isEmpty() ? new GivenKnockoffs(new float[0][]) : source.apply(some, run);
  }

  /** One draw for all units, beside the features, on some rows. */
  Pairs pairs(int[] rows, Run run) {
    Replacer replacer = of(units, run);
    float[][] copies = new float[Unit.columnsOf(units).length][rows.length];
    Rows all = Rows.all(features.values()).take(rows);
    int stride = Math.max(256, (1 << 23) / features.columns().size());
    for (int from = 0; from < rows.length; from += stride) {
      run.progress("Knockoffs", from, rows.length);
      try (Scope step = new Scope()) {
        float[][] part =
            Tensors.floats(
                replacer.draw(all.slice(from, Math.min(rows.length, from + stride)), step));
        for (int j = 0; j < part.length; j++) {
          System.arraycopy(part[j], 0, copies[j], from, part[j].length);
        }
      }
    }
    return Pairs.of(
        rows.length == features.rows() ? features.values() : features.take(rows).values(),
        units,
        features.adjustedColumns(),
        copies);
  }

  Map<String, String> details() {
    return details;
  }

  /** A warning if Gaussian knockoffs stand in for columns that are plainly not Gaussian. */
  List<String> misfit(List<Unit> some) {
    List<String> odd = gaussian ? odd(features, some) : List.of();
    return odd.isEmpty()
        ? List.of()
        : List.of(
            "Gaussian knockoffs fit discrete or very skewed features badly, so the guarantee is only approximate; method loss and the sequential sampler model them as they are: "
                + Text.list(odd)
                + ".");
  }

  private static List<String> odd(Features features, List<Unit> units) {
    return units.stream()
        .filter(unit -> Arrays.stream(unit.columns()).anyMatch(j -> isOdd(features, j)))
        .map(Unit::name)
        .toList();
  }

  private static boolean isOdd(Features features, int column) {
    float[] values = features.values()[column];
    return features.columns().get(column).kind() != Column.Kind.CONSTANT
        && (Vectors.levels(values, 5).length > 0 || isSkewed(values));
  }

  private static boolean isSkewed(float[] values) {
    // A normal sample's skewness has a standard deviation of sqrt(6 / n).
    return Math.abs(Vectors.dot(Vectors.times(values, values), values)) / values.length
        > Math.max(
            Vectors.levels(values, 5).length > 0 ? 2 * SKEWED : SKEWED,
            15 / Math.sqrt(values.length));
  }

  @Override
  public void close() {
    scope.close();
  }
}
