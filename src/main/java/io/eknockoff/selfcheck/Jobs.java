package io.eknockoff.selfcheck;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.learner.Dl4jModel;
import io.eknockoff.learner.Learners;
import io.eknockoff.method.Method;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Matrices;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;

/** Whole analyses of seeded tables, beside the answers that the CPU gave when this was built. */
@Internal
public final class Jobs {
  private static final int SIGNALS = 4;
  // Strict, so that other rounding and other starting weights select the same.
  private static final ErrorRate RATE = ErrorRate.kFwer(1, 1e-4);

  private Jobs() {}

  /**
   * What an analysis found.
   *
   * @param explained the share of the held-out loss that the model removes
   * @param statistic of the first feature
   */
  public record Answer(List<String> selected, double explained, double statistic) {
    private static final double EXPLAINED = 0.04; // other starting weights move it by 0.01
    private static final double STATISTIC = 0.15; // of its size; they move it by 0.06

    boolean agrees(Answer other) {
      return selected.equals(other.selected)
          && Math.abs(explained - other.explained) <= EXPLAINED
          && Math.abs(statistic / other.statistic - 1) <= STATISTIC;
    }

    @Override
    public String toString() {
      return Text.format("%s, explained %.3f, statistic %.3g", selected, explained, statistic);
    }
  }

  /** One analysis. */
  public record Job(String name, EKnockoff settings, Supplier<Dataset> table) {
    /** Runs it on its table. */
    public Answer run(Dataset data) {
      Evidence found = settings.analyze(data);
      return new Answer(
          found.select(RATE).names(),
          found.heldOutFit().orElseThrow(),
          found.feature("x1").statistic());
    }

    /** How an answer differs from the stored one, if it does. */
    public Optional<String> fault(Answer given) {
      Answer stored = stored(name);
      return given.agrees(stored) ? Optional.empty() : Optional.of(given + " for " + stored);
    }
  }

  /** The main job by each learner; then two in which products are most of the work. */
  public static List<Job> all(EKnockoff settings) {
    List<Job> jobs = new ArrayList<>();
    for (Learners learner : Learners.values()) {
      jobs.add(
          new Job(
              Text.label(learner), settings.with(learner.withDefaults()), () -> table(800, 30)));
    }
    EKnockoff sign = settings.with(Method.SIGN).with(Learners.LASSO.withDefaults());
    jobs.add(new Job("sign, 3000 x 1500", sign, () -> table(3000, 1500)));
    EKnockoff wide =
        settings.with(Dl4jModel.toTrain(NetworkChecks.configuration(40, 256, 256), 10, 100));
    jobs.add(new Job("a wide DL4J network", wide.withTrainShare(0.5), () -> table(4000, 40)));
    return jobs;
  }

  /** Independent columns, of which the first four have a straight effect, and two a product. */
  private static Dataset table(int rows, int columns) {
    double[][] x = Matrices.normals(rows, columns, 1);
    double[] y = Matrices.normals(1, rows, 2)[0];
    for (int i = 0; i < rows; i++) {
      y[i] = y[i] / 2 + x[i][0] * x[i][1] / 2;
      for (int j = 0; j < SIGNALS; j++) {
        y[i] += x[i][j];
      }
    }
    return Dataset.of(Features.of(x), Target.numeric("y", y));
  }

  private static Answer stored(String name) {
    try (InputStream text = Objects.requireNonNull(Jobs.class.getResourceAsStream("answers.tsv"))) {
      return new String(text.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .map(line -> line.split("\t", -1))
          .filter(cells -> cells[0].equals(name))
          .map(
              cells ->
                  new Answer(
                      List.of(cells[1].split(" ", -1)),
                      Double.parseDouble(cells[2]),
                      Double.parseDouble(cells[3])))
          .findFirst()
          .orElseThrow();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
