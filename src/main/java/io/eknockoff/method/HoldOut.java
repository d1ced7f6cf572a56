package io.eknockoff.method;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.diagnostics.OutlierCare;
import io.eknockoff.family.Scored;
import io.eknockoff.importance.BatchLoss;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Loss;
import io.eknockoff.importance.Predictor;
import io.eknockoff.importance.Replacer;
import io.eknockoff.learner.Learner;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The options of a procedure that fits a predictor on some rows and scores it on others. */
@Internal
public final class HoldOut {
  /** The share of the rows that a split trains on, as in the papers. */
  public static final double HALF = 0.5;

  /** The keys that it reads. */
  public static final List<Settings.Key<?>> OPTIONS =
      List.of(Settings.LEARNER, Settings.LOSS, Settings.TRAIN_SHARE);

  private final Learner learner;
  private final Optional<Loss> loss;
  private final Optional<Double> share;

  /** Reads the learner, the loss and the training share. */
  public HoldOut(Settings settings) {
    learner = settings.learner();
    loss = settings.get(Settings.LOSS);
    share = settings.get(Settings.TRAIN_SHARE);
    settings.refuse(
        learner.isTrained(),
        Settings.TRAIN_SHARE,
        "a trained model, for which every row is held out");
  }

  /** The caller's own loss or trained model is about the target as it is. */
  public OutlierCare outliers() {
    return loss.isPresent() || learner.isTrained() ? OutlierCare.KEPT : OutlierCare.CUT;
  }

  /** Refuses the caller's trained model or loss for a target whose predictions are scores. */
  public void check(Target target) {
    if (target.family() instanceof Scored && (loss.isPresent() || learner.isTrained())) {
      throw new InputException(
          "%s does not apply to a target of kind %s; use a learner that is fitted here, or give the target as numbers or classes.",
          loss.isPresent() ? "Your own loss" : "A trained model", target.family());
    }
  }

  /** The seeded split; a trained model needs no training rows. */
  public Split split(Target target, Run run) {
    int[] all = Indices.range(target.rows());
    return learner.isTrained()
        ? new Split(all, all)
        : Split.checked(target, share.orElse(HALF), 1, run);
  }

  /** Fits, from an earlier fit on fewer rows if there is one. */
  public Fit fit(Dataset train, @Nullable Fit earlier, boolean absolute, Run run) {
    Predictor model =
        earlier == null ? learner.fit(train, run) : learner.refit(earlier.predictor, train, run);
    BatchLoss measure =
        loss.map(BatchLoss::callers).orElse(BatchLoss.usual(train.target().family(), absolute));
    return new Fit(train, model, Engine.used(train.features(), model), measure, learner);
  }

  /** A predictor with the rows that it was fitted on. It has seen no other row's response. */
  public record Fit(
      Dataset train, Predictor predictor, List<Unit> used, BatchLoss loss, Learner learner) {
    /** What scores other rows with these stand-ins for some units. It can be serialised. */
    public Engine engine(List<Unit> units, Replacer replacer) {
      return new Engine(predictor, units, replacer, loss, train.target().means());
    }

    /** The sign of a unit's effect, or 0. */
    public int direction(Unit unit) {
      return unit.columns().length == 1 ? predictor.direction(unit.columns()[0]) : 0;
    }

    /**
     * Adds what the learner chose, and the features that vary in the table but not in the training
     * rows.
     */
    public Inference annotate(Inference found, Features all) {
      Set<String> lost = new LinkedHashSet<>(train.features().constant());
      all.constant().forEach(lost::remove);
      return found
          .warning(
              Text.naming(
                  "These features are constant in the training rows and cannot be selected", lost))
          .warning(learner.warnings(predictor))
          .warning(poorFit(found.explained()))
          .noting(learner.details(predictor));
    }

    private List<String> poorFit(double explained) {
      String how =
          explained < -Decision.LEAST_SHOWN
              ? Text.format("worse than a constant (%.3g times its loss)", 1 - explained)
              : "no better than a constant";
      return learner.whyPoor().filter(why -> explained < Decision.LEAST_SHOWN).stream()
          .map(why -> "The model predicts " + how + ", so it can show little; check " + why + ".")
          .toList();
    }
  }
}
