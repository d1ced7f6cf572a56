package io.eknockoff;

import static org.assertj.core.api.Assertions.assertThat;

import io.eknockoff.cli.Main;
import io.eknockoff.cli.Ran;
import io.eknockoff.control.ErrorRate;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The README's and the manual's commands and code, run as they stand. */
class ManualTest {
  private static final String IMPORTS =
      Stream.of(
              "io.eknockoff",
              "io.eknockoff.control",
              "io.eknockoff.data",
              "io.eknockoff.knockoff",
              "io.eknockoff.learner",
              "io.eknockoff.method",
              "io.eknockoff.pipeline",
              "java.util",
              "java.nio.file",
              "org.nd4j.linalg.api.ndarray",
              "org.nd4j.linalg.factory",
              "org.deeplearning4j.datasets.iterator",
              "org.nd4j.linalg.dataset",
              "org.nd4j.linalg.dataset.api.iterator",
              "org.nd4j.linalg.dataset.api.preprocessor",
              "org.nd4j.linalg.ops.transforms",
              "org.nd4j.linalg.activations",
              "org.nd4j.linalg.learning.config",
              "org.nd4j.linalg.lossfunctions",
              "org.deeplearning4j.nn.conf",
              "org.deeplearning4j.nn.conf.layers",
              "org.deeplearning4j.nn.multilayer",
              "org.deeplearning4j.nn.graph",
              "org.deeplearning4j.util")
          .map(name -> "import " + name + ".*;")
          .collect(Collectors.joining());

  /** What the examples take as given: in both tables the target depends on x1 and x2. */
  private static final String GIVEN =
      """
      double[][] rows = io.eknockoff.tensor.Matrices.normals(600, 10, 1);
      double[] y = Arrays.stream(rows).mapToDouble(row -> row[0] - row[1] + 0.1 * Math.sin(999 * row[0])).toArray();
      DataSet data = new DataSet(Nd4j.createFromArray(rows), Nd4j.createFromArray(y).reshape(600, 1));
      DataSet earlier = new DataSet(Nd4j.createFromArray(io.eknockoff.tensor.Matrices.normals(600, 10, 2)), null);
      earlier.setLabels(earlier.getFeatures().getColumn(0, true).sub(earlier.getFeatures().getColumn(1, true)));
      DataSetIterator iterator = new ExistingDataSetIterator(data.copy().batchBy(50));
      """;

  @TempDir Path folder;

  private static List<String> blocks(Path page, String language) throws IOException {
    return Pattern.compile("(?s)```" + language + "\n(.*?)```")
        .matcher(Files.readString(page))
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "README.md",
        "docs/library.md",
        "docs/learners.md",
        "docs/rows.md",
        "docs/targets.md"
      })
  void theJavaOfAPageRunsAndFindsTheTrueFeatures(String page) throws Exception {
    String body =
        blocks(Path.of(page), "java").stream()
            .map(
                block ->
                    block
                        + Pattern.compile("(?m)^Evidence (\\w+) =")
                            .matcher(block)
                            .results()
                            .map(found -> "all.add(" + found.group(1) + ");")
                            .collect(Collectors.joining()))
            .collect(Collectors.joining("\n"));
    Path source =
        Files.writeString(
            folder.resolve("Page.java"),
            IMPORTS
                + "public class Page { public static void run(List<Evidence> all, Path folder) throws Exception {"
                + GIVEN
                + body
                + "}}");
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    assertThat(
            javax.tools.ToolProvider.getSystemJavaCompiler()
                .run(
                    null,
                    errors,
                    errors,
                    "-proc:none",
                    "-cp",
                    System.getProperty("java.class.path"),
                    source.toString()))
        .as("%s", errors)
        .isZero();
    List<Evidence> all = new ArrayList<>();
    try (URLClassLoader loader =
        new URLClassLoader(new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
      loader.loadClass("Page").getMethod("run", List.class, Path.class).invoke(null, all, folder);
    }
    assertThat(all)
        .isNotEmpty()
        .allSatisfy(
            evidence -> {
              // Signs alone cannot select two features at a strict rate, so they are ranked
              // instead.
              Stream<String> found =
                  evidence.feature("x1").pValue().isPresent()
                      ? evidence.select(ErrorRate.kFwer(1, 0.001)).names().stream()
                      : evidence.features().stream()
                          .filter(one -> one.statistic() > 0.1)
                          .map(FeatureEvidence::name);
              assertThat(found).as("%s", evidence.provenance()).containsExactly("x1", "x2");
            });
  }

  static Stream<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(Path.of("docs"))) {
      return Stream.concat(
          Stream.of(Path.of("README.md")), docs.filter(file -> file.toString().endsWith(".md")))
          .toList()
          .stream();
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void aPagesCommandsRunAndPrintWhatItShows(Path page) throws IOException {
    StringBuilder printed = new StringBuilder();
    for (String line :
        String.join("", blocks(page, "sh"))
            .lines()
            .filter(text -> text.startsWith("bin/eknockoff") && text.contains("examples/"))
            .toList()) {
      Ran ran =
          Ran.of(
              line.replaceAll("^bin/eknockoff | +#.*", "")
                  .replaceAll("(--report|-o) ", "$1 " + Matcher.quoteReplacement(folder + "/")));
      assertThat(ran.status()).as(line + ran.err()).isZero();
      printed.append(ran.err()).append(ran.out());
      assertAnswer(line, ran.out());
    }
    for (String shown : blocks(page, "text")) {
      assertThat(withoutDigits(printed.toString())).contains(withoutDigits(shown));
    }
  }

  /** The last digits may differ between processors. */
  private static String withoutDigits(String text) {
    return text.replaceAll("-?\\d\\.\\d+(e-\\d+)?", "#").replaceAll(" +", " ");
  }

  @ParameterizedTest
  @MethodSource("pages")
  void everyLinkLeadsSomewhere(Path page) throws IOException {
    for (MatchResult link :
        Pattern.compile("\\]\\(([^):#]*)(?:#([^)]+))?\\)")
            .matcher(Files.readString(page))
            .results()
            .toList()) {
      Path file = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
      assertThat(file).exists();
      if (link.group(2) != null) {
        assertThat(
                Files.readAllLines(file).stream()
                    .filter(line -> line.startsWith("#"))
                    .map(
                        line ->
                            line.replaceAll("^#+ |[^\\w -]", "")
                                .replace(' ', '-')
                                .toLowerCase(Locale.ROOT)))
            .as("%s in %s", link.group(), page)
            .contains(link.group(2));
      }
    }
  }

  /**
   * In simulated.csv the true features are x1 to x5; a command may adjust for one, or group two.
   */
  private static void assertAnswer(String command, String out) {
    if (command.contains(" calibrate ")) {
      assertThat(out).contains("stayed within");
    } else if (command.contains("wheat")) {
      assertThat(out)
          .containsPattern("nitrogen +yes")
          .containsPattern("fungicide +yes")
          .doesNotContainPattern("weeds +yes");
    } else if (command.contains("--format json")) {
      assertThat(new Ran(0, out, "").selected(0)).containsExactly("pair", "x4", "x5");
    } else if (command.contains(" select ")) {
      List<String> selected =
          out.lines()
              .takeWhile(line -> !line.startsWith("Method"))
              .filter(line -> line.contains(" yes "))
              .map(line -> line.split(" ")[0])
              .toList();
      assertThat(selected).as(command).contains("x1", "x2", "x3", "x4", "x5").hasSizeLessThan(7);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select --help",
        "select x --target y --fdr 7",
        "select x --target y --learner dnn --layers 0"
      })
  void helpAndBadFlagsAnswerWithoutLoadingTheBackend(String command)
      throws IOException, InterruptedException {
    List<String> words =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-verbose:class",
                Main.class.getName()));
    words.addAll(List.of(command.split(" ")));
    ProcessBuilder builder = new ProcessBuilder(words).redirectErrorStream(true);
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    Process process = builder.start();
    assertThat(new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
        .contains("cli.SelectCommand")
        .doesNotContain("factory.Nd4j ", "org.bytedeco");
    assertThat(process.waitFor()).isEqualTo(command.endsWith("help") ? 0 : 2);
  }
}
