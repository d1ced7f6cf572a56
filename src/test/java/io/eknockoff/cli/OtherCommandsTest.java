package io.eknockoff.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.eknockoff.EKnockoff;
import io.eknockoff.Fixtures;
import io.eknockoff.learner.Learners;
import io.eknockoff.selfcheck.Jobs;
import io.eknockoff.selfcheck.KernelChecks;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class OtherCommandsTest {
  @Test
  void doctorChecksEveryKernel() {
    Ran ran = Ran.of("doctor --backend cpu");
    assertThat(ran.out())
        .contains(
            "backend",
            "cpu",
            "device",
            "threads",
            "GFLOPS",
            "Gaussian knockoffs",
            "DL4J training",
            "agree with plain Java",
            "All 7 analyses give the stored answers")
        .doesNotContain("FAILED", System.getProperty("user.dir"));
    assertThat(CpuTimes.read(ran.out())).hasSize(7).containsKeys("dnn", "sign, 3000 x 1500");
    assertThat(ran.status()).isZero();
  }

  @Test
  void doctorFailsOnAWrongKernel() {
    StringWriter out = new StringWriter();
    assertThat(
            DoctorCommand.report(
                Map.of(
                    "wrong",
                    () ->
                        KernelChecks.error(
                                new double[][] {{1}}, scope -> scope.of(new double[] {2}))
                            / 1e-3,
                    "nan",
                    () -> Double.NaN),
                new PrintWriter(out)))
        .isEqualTo(1);
    assertThat(out.toString()).contains("2 of 2 kernels disagree");
  }

  @Test
  void doctorShowsTheGainAndFailsOnAnotherAnswer() {
    Jobs.Job lasso = Jobs.all(EKnockoff.withDefaults()).get(Learners.LASSO.ordinal());
    Jobs.Job other = new Jobs.Job("auto", lasso.settings(), () -> Fixtures.linear(99, 4, 1, 1));
    StringWriter out = new StringWriter();
    assertThat(
            DoctorCommand.report(List.of(lasso, other), Map.of("lasso", 9.0), new PrintWriter(out)))
        .isEqualTo(1);
    assertThat(out.toString())
        .contains("times as fast as the CPU's 9.00 s", "FAILED: [x1]", "1 of 2 analyses");
  }

  @Test
  void cudaWithoutAGpuIsOneLine() {
    assumeTrue(!Files.exists(Path.of("/dev/nvidia0")), "Skipped: this machine has a GPU.");
    Ran.of("select", Fixtures.TABLE, "--target y --backend cuda")
        .assertRefused("CUDA", "--backend cpu");
  }

  @Test
  void calibrateReportsErrorAndPowerForBothShapes() {
    Ran ran =
        Ran.of(
            "calibrate",
            Fixtures.TABLE,
            "--target two --exclude y,three --runs 20 --fdr 0.2 --format json");
    for (int shape = 0; shape < 2; shape++) {
      assertThat(ran.result(shape).get("holds").getAsBoolean()).isTrue();
      assertThat(ran.result(shape).get("power").getAsDouble()).isBetween(0.3, 1.0);
    }
    assertThat(Ran.of("calibrate", Fixtures.TABLE, "--runs 4 --strength 0.1").out())
        .contains("straight", "curved", "4 planted responses");
  }
}
