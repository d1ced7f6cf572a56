package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.method.Inference;
import io.eknockoff.method.Procedure;
import io.eknockoff.rows.Dependence;
import io.eknockoff.rows.Partition;
import io.eknockoff.rows.RowDesign;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Tests a target that belongs to whole clusters, as a mouse's genotype does, on one row for each:
 * the means of its features. Within a cluster such a target cannot move, so generalised least
 * squares on the rows would take that for proof that no feature matters.
 *
 * @param rowwise tests any other target
 */
record WholeClusters(
    Features features, Procedure.Tester rowwise, Function<Features, Procedure.Tester> testers)
    implements Procedure.Tester {
  @Override
  public boolean isSeeded() {
    return rowwise.isSeeded();
  }

  @Override
  public Inference test(Target target, Run run) {
    Optional<Partition> found = target.design().dependence().clusters().filter(target::belongsTo);
    if (found.isEmpty()) {
      return rowwise.test(target, run);
    }
    Partition clusters = found.get();
    if (clusters.count() < Split.LEAST_ROWS) {
      throw new InputException(
          "Target '%s' has one value in each of only %d clusters; an analysis needs at least %d.",
          target.name(), clusters.count(), Split.LEAST_ROWS);
    }
    float[] weights = target.weights();
    Features means =
        features.restandardised(
            Matrices.stack(
                features.store().width(),
                j ->
                    Vectors.floats(
                        clusters.means(Vectors.doubles(features.store().column(j)), weights))));
    Target one = target.take(Stream.of(clusters.members()).mapToInt(rows -> rows[0]).toArray());
    Dependence related =
        one.design().dependence().kinship().map(Dependence.NONE::with).orElse(Dependence.NONE);
    RowDesign design = one.design().with(related);
    if (design.isWeighted()) {
      design =
          design.with(
              Vectors.floats(
                  clusters.means(Vectors.doubles(weights), Vectors.ones(weights.length))));
    }
    means.varied();
    return testers
        .apply(means)
        .test(one.with(one.family(), design), run)
        .noting(Map.of("rows", Integer.toString(clusters.count())))
        .warning(
            List.of(
                Text.format(
                    "The target is the same throughout each cluster, so the %d clusters were tested as rows, each with the means of its features.",
                    clusters.count())));
  }
}
