package io.eknockoff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.Trees;
import io.eknockoff.method.Method;
import io.eknockoff.method.Scheme;
import io.eknockoff.tensor.Matrices;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The default on responses that are not straight. */
class ShapesTest {
  private static final EKnockoff USUAL = EKnockoff.withDefaults();
  private static final ErrorRate STRICT = ErrorRate.kFwer(1, 0.01);
  private static final Map<String, ToDoubleFunction<double[]>> SHAPES =
      Map.of(
          "product",
          x -> x[0] * x[5],
          "xor",
          x -> Math.signum(x[0] * x[5]),
          "waves",
          x -> Math.cos(3 * x[0]) + Math.cos(2 * x[5]),
          "steps",
          x -> (Math.abs(x[0]) < 0.7 ? 1.5 : 0) + (x[5] > 1 ? 1.5 : 0),
          "ripples",
          x -> Math.sin(7 * x[0]) + Math.sin(6 * x[5]),
          "ring",
          x -> 2 * Math.hypot(x[0], x[5]));

  private static double[] response(double[][] x, String shape, long seed) {
    double[] y = Fixtures.response(x, 0.7, seed);
    Arrays.setAll(y, i -> y[i] + SHAPES.get(shape).applyAsDouble(Matrices.column(x, i)));
    return y;
  }

  private static Dataset shaped(String shape) {
    double[][] x = Fixtures.columns(600, 20, 0.5, 1);
    return Fixtures.dataset(x, response(x, shape, 1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"product", "xor", "waves", "steps", "ripples", "ring"})
  void findsAnyShapeWithNoFlag(String shape) {
    Evidence evidence = USUAL.analyze(shaped(shape));

    assertThat(evidence.select(STRICT).names()).containsExactly("x1", "x6");
    assertThat(evidence.provenance()).containsEntry("model", "flexible");
    assertThat(evidence.feature("x1").interval().orElseThrow().low()).isPositive();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void findsAProductBehindClasses(int cuts) {
    Dataset data = Fixtures.cut(shaped("product"), Arrays.copyOf(new double[] {-0.3, 0.5}, cuts));

    assertThat(USUAL.analyze(data).select(STRICT).names()).containsExactly("x1", "x6");
  }

  @Test
  void aStraightResponseGetsTheLassosAnswer() {
    Dataset data = Fixtures.linear(400, 60, 1, 0.4, -0.3, 0.2);
    Evidence evidence = USUAL.analyze(data);

    assertThat(evidence.provenance()).containsEntry("model", "straight");
    assertThat(evidence.features())
        .isEqualTo(USUAL.with(Lasso.withDefaults()).analyze(data).features());
  }

  @Test
  void theFlexibleAnswerNeedsNoSeedAndNoNumberOfThreads() {
    Dataset data = shaped("ring");

    assertThat(USUAL.withSeed(5).withThreads(1).analyze(data).features())
        .isEqualTo(USUAL.withThreads(3).analyze(data).features());
  }

  @Test
  void twinsInACurveAreOneSet() {
    double[][] x = Fixtures.columns(600, 12, 0, 2);
    double[] y = response(x, "waves", 2);
    Arrays.setAll(x[1], i -> x[0][i] + 0.1 * x[1][i]);
    Arrays.setAll(x[0], i -> x[0][i] + 0.1 * x[2][i]);
    x[2] = Fixtures.columns(600, 1, 0, 3)[0];

    assertThat(USUAL.withGroupsAbove(1).analyze(Fixtures.dataset(x, y)).select(STRICT).sets())
        .anyMatch(set -> Set.of("x1", "x2").containsAll(set.members()))
        .anyMatch(set -> set.members().equals(List.of("x6")))
        .allMatch(set -> Set.of("x1", "x2", "x6").containsAll(set.members()));
  }

  @ParameterizedTest
  @CsvSource({"xor,0.1", "xor,0.7", "product,0.3"})
  void aNoisyCopyOfATermIsNeverAFindingOfItsOwn(String shape, double noise) {
    double[][] x = Fixtures.columns(800, 15, 0, 4);
    double[] y = response(x, shape, 4);
    Arrays.setAll(
        x[9], i -> SHAPES.get(shape).applyAsDouble(Matrices.column(x, i)) + noise * x[9][i]);
    Selection found = USUAL.analyze(Fixtures.dataset(x, y)).select(STRICT);

    assertThat(found.names()).doesNotContain("x10");
    assertThat(found.sets())
        .isNotEmpty()
        .allMatch(set -> set.members().contains("x1") || set.members().contains("x6"));
  }

  @ParameterizedTest
  @CsvSource({"product,0.5", "xor,0.3"})
  void severalCopiesOfATermDoNotHideIt(String shape, double noise) {
    double[][] x = Fixtures.columns(1000, 15, 0, 4);
    double[] y = response(x, shape, 4);
    IntStream.of(9, 10, 11)
        .forEach(
            j ->
                Arrays.setAll(
                    x[j],
                    i -> SHAPES.get(shape).applyAsDouble(Matrices.column(x, i)) + noise * x[j][i]));
    Selection found = USUAL.analyze(Fixtures.dataset(x, y)).select(STRICT);

    assertThat(found.sets())
        .isNotEmpty()
        .allMatch(set -> set.members().contains("x1") || set.members().contains("x6"));
  }

  @Test
  void findsAProductOfThree() {
    double[][] x = Fixtures.columns(800, 12, 0, 6);
    double[] y = Fixtures.response(x, 1, 6);
    Arrays.setAll(y, i -> y[i] + Math.signum(x[0][i] * x[3][i] * x[7][i]));

    assertThat(USUAL.analyze(Fixtures.dataset(x, y)).select(STRICT).names())
        .containsExactly("x1", "x4", "x8");
  }

  @Test
  void cuttingALogNormalTargetBackWritesNoNullIntoIt() {
    int small = 0;
    for (int seed = 0; seed < 15; seed++) {
      double[][] x = Fixtures.columns(600, 30, 0, seed);
      double[] y =
          Arrays.stream(Fixtures.response(x, 0.5, seed, 1, 1, -1)).map(Math::exp).toArray();
      small +=
          (int)
              USUAL.analyze(Fixtures.dataset(x, y)).features().stream()
                  .skip(3)
                  .filter(one -> one.pValue().orElseThrow() < 0.01)
                  .count();
    }
    // Of 405 uniform p-values, more than 10 fall below 0.01 with chance 0.003.
    assertThat(small).isLessThanOrEqualTo(10);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aCopyOfASkewedTargetsShapeIsNotWrittenIntoIt(long seed) {
    double[][] x = Fixtures.columns(1000, 6, 0, seed);
    Arrays.setAll(x[0], i -> i % 24);
    double[] rush =
        Arrays.stream(x[0])
            .map(
                hour ->
                    2
                        * (Math.exp(-Math.pow(hour - 8, 2) / 2)
                            + Math.exp(-Math.pow(hour - 17, 2) / 3)))
            .toArray();
    double[] y = Fixtures.response(x, 0.25, seed);
    Arrays.setAll(y, i -> Math.exp(y[i] + rush[i]));
    Arrays.setAll(x[1], i -> rush[i] + 0.3 * x[1][i]);
    Selection found = USUAL.analyze(Fixtures.dataset(x, y)).select(STRICT);

    assertThat(found.warnings()).anyMatch(note -> note.contains("cut back"));
    assertThat(found.names()).containsExactly("x1");
  }

  @Test
  void whatTheModelMissesOfAQuietTargetIsNotCreditedToNulls() {
    int small = 0;
    for (int seed = 0; seed < 5; seed++) {
      double[][] x = Fixtures.replicated(Fixtures.columns(300, 20, 0.5, seed), 3);
      double[] y = Fixtures.response(x, 0.05, seed);
      Arrays.setAll(y, i -> y[i] + Math.max(x[0][i], Math.max(x[1][i], x[2][i])));
      Evidence evidence = USUAL.analyze(Fixtures.dataset(x, y));

      assertThat(evidence.select(STRICT).names()).contains("x1", "x2", "x3");
      assertThat(evidence.provenance().get("model choice")).contains("like residuals");
      small +=
          (int)
              evidence.features().stream()
                  .skip(3)
                  .filter(one -> one.pValue().orElseThrow() < 0.01)
                  .count();
    }
    // Of 85 uniform p-values, more than 4 fall below 0.01 with chance 0.002.
    assertThat(small).isLessThanOrEqualTo(4);
  }

  @ParameterizedTest
  @CsvSource({"LOSS,ALL_ROWS", "LOSS,BLOCKS", "MX,"})
  void mistypedTargetsCostLittleAndAreNamed(Method method, Scheme scheme) {
    double[][] x = Fixtures.columns(600, 30, 0.3, 5);
    double[] y = Fixtures.response(x, 1, 5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5);
    IntStream.range(0, 6).forEach(i -> y[100 * i] *= 100);
    EKnockoff settings = scheme == null ? USUAL.with(method) : USUAL.with(scheme);
    Selection found = settings.analyze(Fixtures.dataset(x, y)).select(ErrorRate.fdr(0.2));

    assertThat(found.names()).contains("x1", "x2", "x3", "x4", "x5", "x6");
    assertThat(found.warnings()).anyMatch(note -> note.contains("cut back"));
  }

  @Test
  void mistypedFeaturesAreCutBackButTrueExtremesAreKept() {
    double[][] x = Fixtures.columns(600, 30, 0.3, 5);
    double[] weights = {0.3, 0.3, 0.3, 0.3, 0.3, 0.3};
    double[] ofTrueValues = Fixtures.response(x, 1, 5, weights);
    for (int j = 0; j < x.length; j++) {
      for (int i = j; i < x[j].length; i += 150) {
        x[j][i] *= 100;
      }
    }
    Selection mistyped = USUAL.analyze(Fixtures.dataset(x, ofTrueValues)).select(STRICT);
    Selection extreme =
        USUAL.analyze(Fixtures.dataset(x, Fixtures.response(x, 1, 5, weights))).select(STRICT);

    assertThat(mistyped.names()).containsExactly("x1", "x2", "x3", "x4", "x5", "x6");
    assertThat(mistyped.warnings()).anyMatch(note -> note.contains("mistyped"));
    assertThat(extreme.warnings()).noneMatch(note -> note.contains("mistyped"));
  }

  @Test
  void weakFeaturesAreFoundThroughTheBendThatTheyShare() {
    double[][] x = Fixtures.columns(800, 30, 0, 7);
    double[] sum = Fixtures.response(x, 0, 7, 1, 1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1);
    double[] y = Fixtures.response(x, 1, 7, 0);
    // The slope is 0.4 on average, where a weak feature has a z-score of 1, and 2.9 in size.
    Arrays.setAll(y, i -> y[i] + 0.4 * sum[i] + sum[i] * sum[i] + x[8][i] * x[9][i]);
    Evidence evidence = USUAL.analyze(Fixtures.dataset(x, y));

    assertThat(evidence.provenance()).containsEntry("model", "flexible");
    assertThat(evidence.select(STRICT).names())
        .containsExactly("x1", "x2", "x3", "x4", "x5", "x6", "x7", "x8", "x9", "x10");
  }

  @Test
  void treesFindNumbersAndClassesOnAnyNumberOfThreads() {
    EKnockoff trees = USUAL.with(Trees.withDefaults().withInputs(10));
    for (Dataset data : List.of(shaped("ring"), Fixtures.cut(shaped("ring"), 2, 3))) {
      Evidence evidence = trees.withThreads(1).analyze(data);

      assertThat(evidence.select(STRICT).names()).containsExactly("x1", "x6");
      assertThat(trees.withThreads(4).analyze(data).features()).isEqualTo(evidence.features());
    }
    assertThatThrownBy(() -> Trees.withDefaults().withDepth(11)).hasMessageContaining("at most 10");
  }

  @Test
  void withoutXgboostTheDefaultSaysSoAndTreesAreRefused(@TempDir Path folder)
      throws IOException, InterruptedException {
    Path table = folder.resolve("t.csv");
    double[][] x = Fixtures.columns(300, 6, 0, 1);
    double[] y = response(x, "product", 1);
    Files.write(
        table,
        Stream.concat(
                Stream.of("a,b,y"),
                IntStream.range(0, y.length).mapToObj(i -> x[0][i] + "," + x[5][i] + "," + y[i]))
            .toList());

    assertThat(withoutXgboost(table, "auto"))
        .contains("2 of 2 features", "flexible", "no trees, because XGBoost");
    assertThat(withoutXgboost(table, "trees"))
        .contains("Trees cannot be fitted, because XGBoost")
        .doesNotContain("\tat ");
  }

  private static String withoutXgboost(Path table, String learner)
      throws IOException, InterruptedException {
    String classes =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(entry -> !entry.contains("xgboost"))
            .collect(Collectors.joining(File.pathSeparator));
    Path printed = table.resolveSibling(learner + ".txt");
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    Process process =
        new ProcessBuilder(
                java.toString(),
                "-cp",
                classes,
                "io.eknockoff.cli.Main",
                "select",
                table.toString(),
                "--target",
                "y",
                "--learner",
                learner)
            .redirectErrorStream(true)
            .redirectOutput(printed.toFile())
            .start();
    boolean ended = process.waitFor(2, TimeUnit.MINUTES);
    process.destroy();
    assertThat(ended).isTrue();
    return Files.readString(printed);
  }
}
