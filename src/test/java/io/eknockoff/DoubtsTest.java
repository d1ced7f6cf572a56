package io.eknockoff;

import static org.assertj.core.api.Assertions.assertThat;

import io.eknockoff.benchmarks.Yardsticks;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.knockoff.Sampler;
import io.eknockoff.learner.Lasso;
import io.eknockoff.method.Method;
import io.eknockoff.report.Format;
import io.eknockoff.report.HtmlReport;
import io.eknockoff.report.Origin;
import io.eknockoff.report.Result;
import io.eknockoff.simulate.Response;
import io.eknockoff.tensor.Vectors;
import java.io.IOException;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Where a check doubts the bound, no promise is printed. */
class DoubtsTest {
  private static final EKnockoff USUAL = EKnockoff.withDefaults();
  private static final ErrorRate RATE = ErrorRate.fdr(0.2);
  private static final double[] WEIGHTS = {1, 1, 1, 1, 1, 1, 1, 1};

  private static Dataset skewed() {
    double[][] x = Fixtures.columns(1000, 16, 0, 1);
    Stream.of(x).forEach(column -> Arrays.setAll(column, i -> column[i] * column[i]));
    return Fixtures.dataset(x, Fixtures.response(x, 1, 1, WEIGHTS));
  }

  private static Dataset normal(double rho) {
    double[][] x = Fixtures.columns(1000, 16, rho, 1);
    return Fixtures.dataset(x, Fixtures.response(x, 1, 1, WEIGHTS));
  }

  private static List<String> doubts(EKnockoff settings, Dataset data) {
    return settings.analyze(data).select(RATE).doubts();
  }

  @ParameterizedTest
  @EnumSource(names = {"SIGN", "RANK", "MX"})
  void skewedFeaturesGetASoundSamplerAndAGaussianOneIsDoubted(Method method) {
    Evidence chosen = USUAL.with(method).analyze(skewed());

    assertThat(chosen.provenance()).containsEntry("sampler", "sequential");
    assertThat(chosen.select(RATE).names()).contains("x1", "x8");
    assertThat(chosen.select(RATE).doubts()).isEmpty();
    assertThat(doubts(USUAL.with(method).with(Sampler.GAUSSIAN), skewed()))
        .containsExactly("Gaussian knockoffs do not fit these features");
    assertThat(USUAL.with(method).analyze(normal(0)).provenance())
        .doesNotContainEntry("sampler", "sequential");
  }

  @Test
  void pcWithdrawsItsBoundOnCorrelatedFeaturesAlone() {
    assertThat(doubts(USUAL.with(Method.PC), normal(0.6)))
        .anyMatch(why -> why.contains("correlated"));
    assertThat(doubts(USUAL.with(Method.PC), normal(0))).isEmpty();
    Selection none = USUAL.with(Method.PC).analyze(normal(0.6)).select(ErrorRate.fdr(0.01));
    assertThat(none.names()).isEmpty();
    assertThat(none.doubts()).isNotEmpty();
  }

  @Test
  void aCopyOfAMaximumIsDoubtedUnlessItMattersItself() {
    double[][] x = Fixtures.columns(2000, 8, 0, 3);
    double[] top =
        IntStream.range(0, 2000)
            .mapToDouble(i -> Math.max(x[0][i], Math.max(x[1][i], x[2][i])))
            .toArray();
    double[] y = Fixtures.response(x, 1, 3);
    double[] own = y.clone();
    Arrays.setAll(x[3], i -> top[i] + 0.3 * x[3][i]);
    Vectors.axpy(1, top, y);
    Vectors.axpy(1, x[3], own);

    Selection found = USUAL.analyze(Fixtures.dataset(x, y)).select(RATE);
    assertThat(found.doubts()).isNotEmpty();
    assertThat(found.warnings()).anyMatch(note -> note.endsWith(": x4."));
    assertThat(doubts(USUAL, Fixtures.dataset(x, own))).isEmpty();
  }

  /** The straight fit uses null columns to approximate the waves, and none of them is a copy. */
  @ParameterizedTest
  @ValueSource(longs = {16, 22})
  void wavesOfCloseColumnsRaiseNoDoubt(long seed) {
    Fixtures.real("communities.data"); // skips without the folder
    Features x = Yardsticks.communities().apply(seed);
    double strength = Math.sqrt(x.rows()) / Response.SMOOTH.height();
    Dataset data = Response.SMOOTH.plant(x, 10, strength, Response.NORMAL, seed).data();
    assertThat(USUAL.withSeed(seed).analyze(data).select(ErrorRate.fdr(0.1)).doubts()).isEmpty();
  }

  @Test
  void fxDoubtsACurvedTarget() {
    Dataset straight = normal(0);
    double[] y =
        Arrays.stream(straight.target().values()).map(value -> Math.exp(value / 4)).toArray();

    assertThat(doubts(USUAL.with(Method.FX), straight)).isEmpty();
    assertThat(
            doubts(USUAL.with(Method.FX), Dataset.of(straight.features(), Target.numeric("y", y))))
        .anyMatch(why -> why.contains("not linear"));
  }

  @Test
  void copiedRowsAreDoubtedAndChanceRepeatsAreNot() {
    double[][] marks = Fixtures.columns(400, 4, 0, 2);
    double[] y = Arrays.stream(Fixtures.response(marks, 1, 2, 1)).map(Math::signum).toArray();
    Stream.of(marks).forEach(column -> Arrays.setAll(column, i -> Math.signum(column[i])));

    assertThat(doubts(USUAL, normal(0).take(IntStream.range(0, 600).map(i -> i % 400).toArray())))
        .containsExactly("many rows are copies of others");
    assertThat(doubts(USUAL, Fixtures.dataset(marks, y))).isEmpty();
  }

  @Test
  void repeatsOfOneRoundedColumnBesideARareMarkAreChance() {
    double[][] x = Fixtures.columns(1000, 2, 0, 6);
    double[] y = Fixtures.response(x, 1, 6, 0.5);
    Arrays.setAll(x[0], i -> Math.rint(300 * x[0][i]));
    Arrays.setAll(x[1], i -> x[1][i] > 2 ? 1 : 0);

    assertThat(doubts(USUAL, Fixtures.cut(Fixtures.dataset(x, y), 2.5))).isEmpty();
  }

  @Test
  void replicatesAreDoubtedWhereTheTestDoesNotAllowForThem() {
    double[][] x = Fixtures.replicated(Fixtures.columns(300, 12, 0, 5), 3);
    double[] y = Fixtures.response(x, 0.1, 5);
    Dataset noise = Fixtures.dataset(x, y.clone());
    Arrays.setAll(y, i -> y[i] + Math.abs(x[0][i] + x[1][i] + x[2][i]));
    Dataset data = Fixtures.dataset(x, y);

    assertThat(doubts(USUAL.with(Method.MX), data)).contains("many rows are replicates of others");
    assertThat(doubts(USUAL.with(Lasso.withDefaults()), data))
        .contains("the straight model misses part of the target's shape");
    assertThat(doubts(USUAL, data)).isEmpty();
    assertThat(doubts(USUAL.with(Method.MX), noise)).isEmpty();
  }

  @Test
  void everyFormatSaysItInPlaceOfThePromise() throws IOException {
    List<Result> results =
        List.of(
            new Result(
                USUAL.with(Method.SIGN).with(Sampler.GAUSSIAN).analyze(skewed()).select(RATE),
                List.of()));
    StringWriter text = new StringWriter();
    StringWriter json = new StringWriter();
    StringWriter page = new StringWriter();
    Format.TABLE.write(text, results);
    Format.JSON.write(json, results);
    HtmlReport.write(page, results, Origin.command("command"));

    assertThat(text.toString().lines().findFirst().orElseThrow())
        .endsWith(
            "the bound FDR <= 0.2 is in doubt, because Gaussian knockoffs do not fit these features.");
    assertThat(page.toString())
        .contains("is in doubt, because")
        .doesNotContain("on average at most");
    assertThat(json.toString()).containsIgnoringWhitespaces("\"doubts\": [\"Gaussian knockoffs");
  }
}
