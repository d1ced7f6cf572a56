package io.eknockoff.benchmarks;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Simulation;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** Time and resident memory of the whole process as the table grows wide or tall. Linux only. */
final class Scale {
  private Scale() {}

  static void run(Harness harness) throws IOException, InterruptedException {
    Timing.execute("bin/eknockoff", "select", "examples/simulated.csv", "--target", "y");
    if (harness.wants("wide")) {
      pair(harness, 2000, 10_000, 2000, 100_000);
    }
    if (harness.wants("tall")) {
      pair(harness, 20_000, 500, 200_000, 500);
    }
  }

  private static void pair(Harness harness, int rows, int width, int moreRows, int moreWidth)
      throws IOException, InterruptedException {
    double small = select(harness, rows, width)[0];
    double[] large = select(harness, moreRows, moreWidth);
    harness.verdict(
        Text.format("  ten times the table takes %.1f times as long", large[0] / small),
        large[0] <= 12 * small && large[0] < 60 && large[1] <= 3072);
  }

  /** The median seconds and the peak megabytes. */
  private static double[] select(Harness harness, int rows, int width)
      throws IOException, InterruptedException {
    Path table = harness.file("scale.npy");
    Path result = harness.file("scale.json");
    Set<String> truth = write(table, rows, width);
    double[] peak = {0};
    Timing timing =
        Timing.of(
            harness.number("runs", 1),
            () -> {
              Process process =
                  new ProcessBuilder(
                          "bin/eknockoff",
                          "select",
                          table.toString(),
                          "--target",
                          "" + (width + 1),
                          "--format",
                          "json",
                          "-o",
                          result.toString())
                      .redirectError(ProcessBuilder.Redirect.DISCARD)
                      .start();
              while (!process.waitFor(50, TimeUnit.MILLISECONDS)) {
                try {
                  peak[0] =
                      Math.max(
                          peak[0],
                          Speed.megabytes(
                              Files.readString(Path.of("/proc/" + process.pid() + "/status")),
                              "VmHWM"));
                } catch (IOException e) {
                  // The process has just ended.
                }
              }
            });
    List<JsonElement> selected =
        JsonParser.parseString(Files.readString(result))
            .getAsJsonObject()
            .getAsJsonArray("results")
            .get(0)
            .getAsJsonObject()
            .getAsJsonArray("selected")
            .asList();
    System.out.println(
        Text.format(
            "n = %,d, p = %,d: %s, %.0f MB resident; %d selected, %d of the 30 true",
            rows,
            width,
            timing,
            peak[0],
            selected.size(),
            selected.stream().map(JsonElement::getAsString).filter(truth::contains).count()));
    Files.delete(table);
    Files.delete(result);
    return new double[] {timing.median(), peak[0]};
  }

  /**
   * Features with covariance 0.5^|j - k| and a straight response in the last column, row by row as
   * NumPy saves them.
   */
  private static Set<String> write(Path file, int rows, int width) throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    int[] signals = Simulation.anywhere(30, width, random);
    String header =
        Text.format(
            "%-117s\n",
            Text.format(
                "{'descr': '<f4', 'fortran_order': False, 'shape': (%d, %d), }", rows, width + 1));
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
      out.write(
          ("\u0093NUMPY\1\0" + (char) header.length() + "\0" + header)
              .getBytes(StandardCharsets.ISO_8859_1));
      ByteBuffer row = ByteBuffer.allocate(4 * (width + 1)).order(ByteOrder.LITTLE_ENDIAN);
      for (int i = 0; i < rows; i++) {
        double x = random.nextGaussian();
        for (int j = 0; j < width; j++) {
          x = 0.5 * x + Math.sqrt(0.75) * random.nextGaussian();
          row.putFloat(4 * j, (float) x);
        }
        out.write(
            row.putFloat(
                    4 * width,
                    (float)
                        (Arrays.stream(signals).mapToDouble(j -> row.getFloat(4 * j)).sum()
                                * 10
                                / Math.sqrt(rows)
                            + random.nextGaussian()))
                .array());
      }
    }
    return Arrays.stream(signals).mapToObj(j -> "" + (j + 1)).collect(Collectors.toSet());
  }
}
