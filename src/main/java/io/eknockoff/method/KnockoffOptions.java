package io.eknockoff.method;

import io.eknockoff.data.Features;
import io.eknockoff.data.Unit;
import io.eknockoff.importance.Replacer;
import io.eknockoff.knockoff.ConditionalDraws;
import io.eknockoff.knockoff.Construction;
import io.eknockoff.knockoff.GaussianLaw;
import io.eknockoff.knockoff.GaussianSampler;
import io.eknockoff.knockoff.GivenKnockoffs;
import io.eknockoff.knockoff.Knockoffs;
import io.eknockoff.knockoff.SMatrix;
import io.eknockoff.knockoff.Sampler;
import io.eknockoff.knockoff.SequentialKnockoffs;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Scope;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;

/** The options of a procedure that needs model-X knockoffs, with its own defaults. */
@Internal
public final class KnockoffOptions {
  /** The keys that it reads. */
  public static final List<Settings.Key<?>> OPTIONS =
      List.of(Settings.SAMPLER, Settings.CONSTRUCTION, Settings.COVARIANCE, Settings.KNOCKOFFS);

  private final Optional<double[][]> given;
  private final Optional<double[][]> covariance;
  private final Construction construction;
  private final BiFunction<Features, List<Unit>, Sampler> sampler;

  /**
   * Reads the options.
   *
   * @param sequential for which units the sampler is sequential, unless the caller asks for
   *     anything Gaussian
   */
  public KnockoffOptions(
      Settings settings,
      Sampler usual,
      Construction shape,
      BiPredicate<Features, List<Unit>> sequential) {
    given = settings.get(Settings.KNOCKOFFS);
    covariance = settings.get(Settings.COVARIANCE);
    construction = settings.get(Settings.CONSTRUCTION).orElse(shape);
    Sampler chosen = settings.get(Settings.SAMPLER).orElse(usual);
    boolean open = OPTIONS.stream().noneMatch(settings::has);
    sampler = (x, units) -> open && sequential.test(x, units) ? Sampler.SEQUENTIAL : chosen;
    for (Settings.Key<?> key :
        List.of(Settings.COVARIANCE, Settings.SAMPLER, Settings.CONSTRUCTION)) {
      settings.refuse(given.isPresent(), key, "an analysis with your own knockoff matrix");
    }
    boolean estimated = covariance.isPresent() && chosen != Sampler.GAUSSIAN;
    settings.refuse(estimated, Settings.SAMPLER, "an analysis with your own covariance");
    settings.refuse(chosen == Sampler.SEQUENTIAL, Settings.CONSTRUCTION, "sequential knockoffs");
  }

  /** Whether the knockoffs' law depends on the rows that it is fitted on. */
  public boolean isEstimated() {
    return given.isEmpty() && covariance.isEmpty();
  }

  /**
   * The source of knockoffs for all of these units at once; a size that cannot fit is refused
   * before the law is estimated.
   */
  public Knockoffs fitJointly(Features x, int[] rows, List<Unit> units, Scope scope, Run run) {
    Sampler kind = sampler.apply(x, units);
    if (kind == Sampler.SEQUENTIAL) {
      run.progress("Knockoff model", 0, 1);
      SequentialKnockoffs chain = new SequentialKnockoffs(x, units, run);
      return new Knockoffs(
          x,
          units,
          (some, draw) -> taken(chain.draw(draw), some),
          false,
          Map.of("sampler", Text.label(Sampler.SEQUENTIAL)));
    }
    if (given.isEmpty() && Unit.columnsOf(units).length <= rows.length) {
      GaussianLaw.requireDense(Unit.columnsOf(units).length, run);
    }
    return fit(kind, x, rows, units, scope, run);
  }

  /**
   * The source of knockoffs for any one of these units at a time; a Gaussian law is estimated on
   * the rows.
   */
  public Knockoffs fit(Features x, int[] rows, List<Unit> units, Scope scope, Run run) {
    return fit(sampler.apply(x, units), x, rows, units, scope, run);
  }

  private Knockoffs fit(
      Sampler kind, Features x, int[] rows, List<Unit> units, Scope scope, Run run) {
    run.progress("Knockoff model", 0, 1);
    if (given.isPresent()) {
      ColumnStore made = GivenKnockoffs.standardise(given.get(), x);
      return new Knockoffs(x, units, (some, draw) -> taken(made, some), false, Map.of());
    }
    Map<String, String> details = new HashMap<>(Map.of("sampler", Text.label(kind)));
    if (kind == Sampler.SEQUENTIAL) {
      // A unit that is replaced alone is a sequence of one, so it needs no other unit's knockoff.
      return new Knockoffs(
          x, units, (some, draw) -> ConditionalDraws.once(x, some, draw), false, details);
    }
    GaussianLaw law =
        covariance.isPresent()
            ? GaussianLaw.known(covariance.get(), x.columns(), scope, run)
            : kind == Sampler.SPARSE
                ? GaussianLaw.sparse(x.take(rows).store(), scope, run)
                : GaussianLaw.shrunk(x.take(rows).store(), scope, run);
    SMatrix s = SMatrix.of(law, units, construction, run);
    details.put("construction", Text.label(construction));
    Map<Integer, GaussianSampler> whole = new HashMap<>();
    BiFunction<List<Unit>, Run, Replacer> source =
        (some, draw) ->
            some.size() < units.size()
                ? GaussianSampler.of(law, s, some, draw)
                : whole
                    .computeIfAbsent(0, once -> GaussianSampler.of(law, s, units, draw))
                    .reseeded(draw.seed());
    return new Knockoffs(x, units, source, true, details);
  }

  private static Replacer taken(ColumnStore made, List<Unit> some) {
    return new GivenKnockoffs(made.columns(Unit.columnsOf(some)));
  }
}
