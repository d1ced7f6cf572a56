package io.eknockoff.cli;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The seconds of {@code doctor}'s jobs on the CPU. ND4J loads one backend in a process. */
final class CpuTimes {
  private static final Pattern JOB = Pattern.compile("(?m)^(\\S.*?) +ok +([\\d.]+) s$");

  private CpuTimes() {}

  /** Runs them in a second process, with this one's JVM options and these flags. */
  static Map<String, Double> measure(List<String> flags) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(List.of("doctor", "--backend", "cpu"));
    command.addAll(flags);
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    try {
      String text = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      process.waitFor();
      return read(text);
    } finally {
      process.destroy();
    }
  }

  /** The seconds of each job that went well, from what {@code doctor} printed. */
  static Map<String, Double> read(String text) {
    return JOB.matcher(text)
        .results()
        .collect(Collectors.toMap(job -> job.group(1), job -> Double.valueOf(job.group(2))));
  }
}
