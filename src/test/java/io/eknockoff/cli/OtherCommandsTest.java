package io.eknockoff.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.eknockoff.Fixtures;
import io.eknockoff.selfcheck.KernelChecks;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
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
            "agree with plain Java")
        .doesNotContain("FAILED");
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
