package io.eknockoff.importance;

import static org.assertj.core.api.Assertions.assertThat;

import io.eknockoff.Fixtures;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.knockoff.ConditionalDraws;
import io.eknockoff.knockoff.Construction;
import io.eknockoff.knockoff.GaussianKnockoffs;
import io.eknockoff.knockoff.GaussianLaw;
import io.eknockoff.knockoff.SMatrix;
import io.eknockoff.learner.KernelRidge;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.Learner;
import io.eknockoff.learner.Network;
import io.eknockoff.learner.OwnModel;
import io.eknockoff.learner.Trees;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Backend;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Transfers;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The operations that a GPU gets, run on the CPU. */
class GpuPathTest {
  private static final Run RUN = Run.seeded(5);

  private static double[] map(double[] z, DoubleUnaryOperator function) {
    return Arrays.stream(z).map(function).toArray();
  }

  private static ConditionalDraws draws(Features x, List<Unit> units) {
    return new ConditionalDraws(units, ConditionalDraws.once(x, units, RUN).chains(), 8, 3);
  }

  @Test
  void tensorsDrawWhatTheLoopDraws() {
    double[][] z = Fixtures.columns(700, 90, 0.7, 1);
    double[] curved = z[8].clone();
    Arrays.setAll(curved, i -> z[6][i] * z[7][i] + Math.abs(z[9][i]) + z[8][i] / 3);
    Features.Builder table =
        Features.builder()
            .numeric("skewed", map(z[0], Math::exp))
            .numeric("binary", map(z[1], v -> v > 1 ? 5 : 2))
            .numeric("genotype", map(z[2], v -> v > 1 ? 2 : v > 0 ? 1 : 0))
            .numeric("count", map(z[3], v -> Math.floor(3 * Math.exp(v))))
            .categorical(
                "kind", Arrays.stream(z[4]).mapToObj(v -> v > 1 ? "a" : v > 0 ? "b" : "c").toList())
            .numeric("curved", curved);
    IntStream.range(5, z.length).filter(j -> j != 8).forEach(j -> table.numeric("x" + j, z[j]));
    Features x = table.build().withGroup("mixed", List.of("x5", "count", "x6", "binary"));
    Replacer replacer = draws(x, x.units());
    Rows rows = Rows.all(x.store()).slice(100, 500);
    try (Scope scope = new Scope()) {
      float[][] loop = Tensors.floats(replacer.draw(rows, scope));
      float[][] tensors = Backend.asOnGpu(() -> Tensors.floats(replacer.draw(rows, scope)));
      assertThat(tensors).hasDimensions(8 * x.columns().size(), 500);
      for (int r = 0; r < loop.length; r++) {
        float[] own = loop[r];
        float[] other = tensors[r];
        // Values of a few levels or whole ones must be exact, to tie with the original.
        double slack =
            x.columns().get(Unit.columnsOf(x.units())[r % x.columns().size()]).whole() ? 0 : 1e-4;
        assertThat(Indices.where(500, i -> !(Math.abs(own[i] - other[i]) <= slack)))
            .as("row %d", r)
            .isEmpty();
      }
    }
  }

  static Stream<Learner> learners() {
    return Stream.of(
        Lasso.withDefaults(),
        Trees.withDefaults(),
        Network.withDefaults().withEpochs(4).withLayers(8),
        KernelRidge.withDefaults(),
        OwnModel.trained(x -> x.sum(1)));
  }

  @ParameterizedTest
  @MethodSource("learners")
  void scoringMovesTheRowsUpOnceAndOnlyTalliesDown(Learner learner) {
    int width = 6;
    Dataset data = Fixtures.linear(600, width, 1, 1, 1, 1, 1, 1, 1);
    Features x = data.features();
    Target y = data.target();
    Predictor model = learner.fit(data.take(Indices.range(200)), RUN);
    List<Unit> units = Engine.used(x, model);
    assertThat(units).hasSize(width);
    try (Scope scope = new Scope()) {
      GaussianLaw law = GaussianLaw.shrunk(x.store(), scope, RUN);
      SMatrix s = SMatrix.of(law, units, Construction.CONDITIONAL, RUN);
      for (Replacer replacer : List.of(draws(x, units), GaussianKnockoffs.of(law, s, units, RUN))) {
        Engine engine =
            new Engine(model, units, replacer, BatchLoss.usual(y.family(), false), y.means());
        List<Transfers.Count> moved =
            Stream.of(200, 400)
                .map(n -> Rows.of(data, Indices.range(n)))
                .map(rows -> Backend.asOnGpu(() -> Transfers.during(() -> engine.tally(rows, RUN))))
                .toList();
        // For each further row: its columns, its target and its identity.
        assertThat(moved.get(1).up() - moved.get(0).up()).isEqualTo(200 * (width + 2));
        assertThat(moved.get(1).down()).isEqualTo(moved.get(0).down()).isPositive();
      }
    }
  }
}
