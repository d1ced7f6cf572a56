package io.eknockoff.method;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.Fixtures;
import io.eknockoff.KnockoffCopy;
import io.eknockoff.Selection;
import io.eknockoff.cli.Ran;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.control.Rule;
import io.eknockoff.data.Features;
import io.eknockoff.knockoff.Sampler;
import io.eknockoff.simulate.Outcomes;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Response;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Matrices;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class OtherMethodsTest {
  private static final EKnockoff MX = EKnockoff.withDefaults().with(Method.MX);
  private static final double[] WEIGHTS = DoubleStream.generate(() -> 1).limit(12).toArray();

  @ParameterizedTest
  @CsvSource({"MX,1", "FX,1", "RANK,1", "PC,1", "MX,3", "SIGN,3", "LOSS,3"})
  void theFdrHoldsOnAverage(Method method, int repeats) {
    Outcomes outcomes = new Outcomes(ErrorRate.fdr(0.2));
    for (int seed = 0; seed < 25; seed++) {
      Planted planted =
          Response.STRAIGHT.plant(
              Simulation.named(Fixtures.columns(600, 40, 0.3, seed)),
              14,
              14,
              Response.NORMAL,
              seed);
      outcomes.add(
          EKnockoff.withDefaults()
              .with(method)
              .withRepeats(repeats)
              .withSeed(seed)
              .analyze(planted.data()),
          planted);
    }
    assertThat(outcomes.holds()).as("FDR %s", outcomes.error()).isTrue();
    assertThat(outcomes.power()).isGreaterThan(0.5);
  }

  @ParameterizedTest
  @EnumSource(
      value = Method.class,
      names = {"MX", "DEEPPINK", "RANK", "PC"})
  void classTargetsWork(Method method) {
    Evidence evidence =
        EKnockoff.withDefaults()
            .with(method)
            .analyze(Fixtures.cut(Fixtures.linear(900, 20, 1, WEIGHTS), -2, 2));
    assertThat(evidence.select(ErrorRate.fdr(0.2)).names()).contains("x3", "x6", "x9");
    assertThat(evidence.feature("x3").pValue()).isEmpty();
  }

  @Test
  void knockoffsThatEqualTheirOriginalsWinHalfTheTime() {
    double[][] x = Fixtures.columns(400, 100, 0, 1);
    Evidence evidence =
        MX.withKnockoffs(Matrices.transpose(x))
            .analyze(
                Fixtures.dataset(
                    x,
                    Fixtures.response(
                        x, 1, 1, DoubleStream.generate(() -> 1).limit(100).toArray())));
    assertThat(evidence.features().stream().filter(feature -> feature.statistic() > 0).count())
        .isBetween(35L, 65L);
  }

  @Test
  void fixedXRefusesOrAugmentsWhenRowsAreFew() {
    EKnockoff fx = EKnockoff.withDefaults().with(Method.FX);
    assertThatThrownBy(() -> fx.analyze(Fixtures.linear(20, 50, 1, 1)))
        .hasMessageContainingAll("more rows than columns", "mx");
    assertThatThrownBy(() -> fx.analyze(Fixtures.cut(Fixtures.linear(50, 5, 1, 1), 0)))
        .hasMessageContaining("numeric target");
    Evidence evidence = fx.analyze(Fixtures.linear(30, 20, 1, 9));
    assertThat(evidence.warnings()).anyMatch(note -> note.contains("12 rows of noise"));
    assertThat(evidence.feature("x1").statistic()).isPositive();
  }

  @Test
  void aHundredDrawsFitTheSamplerOnce() {
    AtomicInteger fits = new AtomicInteger();
    Selection found =
        MX.withRepeats(100)
            .withListener(
                (stage, done, total) ->
                    fits.addAndGet(stage.equals("Knockoff model") && done == 0 ? 1 : 0))
            .analyze(Fixtures.linear(200, 16, 1, WEIGHTS))
            .select(ErrorRate.fdr(0.2));
    assertThat(fits).hasValue(1);
    assertThat(found.rule()).isEqualTo(Rule.E_VALUES);
    assertThat(found.names()).containsAll(Features.defaultNames(12));
  }

  @Test
  void aRateThatAMethodCannotControlIsRefusedNamingOneThatCan() {
    Evidence evidence = MX.analyze(Fixtures.linear(300, 20, 1, WEIGHTS));
    assertThatThrownBy(() -> evidence.select(ErrorRate.fdp(0.2, 0.1)))
        .hasMessageContainingAll("cannot control", "loss");
    assertThat(evidence.select(ErrorRate.kFwer(2, 0.1)).warnings())
        .anyMatch(note -> note.contains("raise k"));
    assertThat(evidence.select(ErrorRate.kFwer(5, 0.1)).names())
        .containsAll(Features.defaultNames(12));
    Ran.of("select no-such-file --target y --method pc --fdp 0.1").assertRefused("cannot control");
    Ran.of("select no-such-file --target y --method fx --learner dnn")
        .assertRefused("does not apply");
  }

  @Test
  void theExchangeabilityCheckPassesGoodKnockoffsAndFailsBadOnes() {
    double[][] x = Fixtures.columns(3000, 10, 0.6, 1);
    assertThat(MX.knockoffs(Simulation.named(x)).check().passes()).isTrue();
    assertThat(
            MX.withCovariance(Matrices.identity(10))
                .knockoffs(Simulation.named(x))
                .check()
                .passes())
        .isFalse();
    for (int j = 0; j < 10; j += 2) {
      x[j] = Arrays.stream(x[j]).map(z -> z > 0.8 ? 1 : 0).toArray();
    }
    assertThat(MX.with(Sampler.GAUSSIAN).knockoffs(Simulation.named(x)).check().passes()).isFalse();
    KnockoffCopy mixed = MX.knockoffs(Simulation.named(x));
    assertThat(mixed.check().passes()).as(mixed.check().toString()).isTrue();
    assertThat(mixed.check().likeness()).isLessThan(0.75);
    assertThat(mixed.rows()[7][0]).isIn(0.0, 1.0);
  }

  @Test
  void theKnockoffsCommandWritesAFileThatSelectReads(@TempDir Path folder) throws IOException {
    Path copy = folder.resolve("copy.csv");
    assertThat(Ran.of("knockoffs", Fixtures.TABLE, "--target y --exclude two,three -o", copy).err())
        .contains("Exchangeability check passed");
    assertThat(
            Ran.of(
                    "select",
                    Fixtures.TABLE,
                    "--target y --exclude two,three --method mx --fdr 0.4 --format json --knockoffs",
                    copy)
                .selected(0))
        .contains("x1");
    Path labels =
        Files.writeString(
            folder.resolve("labels.csv"),
            "kind,yes,size\n"
                + IntStream.range(0, 60)
                    .mapToObj(
                        i ->
                            "=abc".charAt(i % 4)
                                + ","
                                + (i % 3 == 0 ? "y" : "n")
                                + ","
                                + i * i % 17
                                + "\n")
                    .collect(Collectors.joining()));
    assertThat(Ran.of("knockoffs", labels).out().lines().skip(1))
        .hasSize(60)
        .allMatch(line -> line.matches("('=|a|b|c),[yn],\\d+"));
  }
}
