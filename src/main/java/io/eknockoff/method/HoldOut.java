package io.eknockoff.method;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Loss;
import io.eknockoff.importance.Predictor;
import io.eknockoff.importance.Replacer;
import io.eknockoff.learner.Learner;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A predictor with the rows that it was fitted on. It has seen no other row's response. */
record HoldOut(Dataset train, Predictor predictor, List<Unit> used) {
  private static final int LEAST_TRAINING_ROWS = 5;

  /** The seeded split; a trained model needs no training rows. */
  static Split split(Context context, Target target, double usualShare, Run run) {
    if (context.settings.learner().isTrained()) {
      return new Split(Indices.range(target.rows()), Indices.range(target.rows()));
    }
    double share = context.settings.get(Settings.TRAIN_SHARE).orElse(usualShare);
    Split split = Split.of(target, share, run);
    if (split.train().length < LEAST_TRAINING_ROWS
        || split.test().length
            < (context.settings.method().hasPValues() ? 1 : LEAST_TRAINING_ROWS)) {
      throw new InputException(
          "A training share of %s leaves %d of the %d rows for training and %d for testing, which is too few.",
          Text.plain(share), split.train().length, target.rows(), split.test().length);
    }
    return split;
  }

  static HoldOut fit(Context context, Dataset train, @Nullable HoldOut earlier, Run run) {
    Learner learner = context.settings.learner();
    Predictor predictor =
        earlier == null ? learner.fit(train, run) : learner.refit(earlier.predictor, train, run);
    return new HoldOut(train, predictor, Engine.used(train.features(), predictor));
  }

  Engine engine(Replacer replacer, Loss loss) {
    double[] constant =
        Arrays.stream(train.target().truth())
            .mapToDouble(row -> Arrays.stream(row).average().orElseThrow())
            .toArray();
    return new Engine(predictor, used, replacer, loss, constant);
  }

  int direction(Unit unit) {
    return unit.columns().length == 1 ? predictor.direction(unit.columns()[0]) : 0;
  }

  List<String> warnings(Context context) {
    List<String> constant = new ArrayList<>(Context.constantIn(train.features()));
    constant.removeAll(new HashSet<>(Context.constantIn(context.features())));
    List<String> warnings = new ArrayList<>();
    if (!constant.isEmpty()) {
      warnings.add(
          "These features are constant in the training rows and cannot be selected: "
              + Text.list(constant)
              + ".");
    }
    return warnings;
  }
}
