package io.eknockoff;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.eknockoff.io.TableFiles;
import io.eknockoff.method.Method;
import io.eknockoff.method.Settings;
import io.eknockoff.tensor.Transfers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final String ROOT = "io.eknockoff";

  /** Each layer may use only those before it. */
  private static final List<String> LAYERS =
      List.of(
          ("runtime control tensor store family rows data importance regression sets diagnostics"
                  + " knockoff learner method root selfcheck pipeline io prepare simulate report"
                  + " command cli spark")
              .split(" "));

  private static final JavaClasses PRODUCT = new ClassFileImporter().importPath("target/classes");

  @Test
  void layersRunOneWay() {
    var rule = layeredArchitecture().consideringOnlyDependenciesInLayers().withOptionalLayers(true);
    for (String layer : LAYERS) {
      rule = rule.layer(layer).definedBy(layer.equals("root") ? ROOT : ROOT + "." + layer + "..");
    }
    for (int i = 0; i < LAYERS.size(); i++) {
      rule =
          rule.whereLayer(LAYERS.get(i))
              .mayOnlyAccessLayers(LAYERS.subList(0, i + 1).toArray(String[]::new));
    }
    rule.ensureAllClassesAreContainedInArchitecture().check(PRODUCT);
  }

  @Test
  void sparkDoesNotUseTheCommandLine() {
    noClasses()
        .that(resideInAPackage(ROOT + ".spark"))
        .should()
        .dependOnClassesThat(resideInAPackage(ROOT + ".cli"))
        .allowEmptyShould(true) // the quick build leaves Spark out
        .check(PRODUCT);
  }

  @Test
  void onlyTensorTouchesBuffersAndPointers() {
    var pointers = resideInAnyPackage("org.bytedeco..", "org.nd4j.nativeblas..");
    var buffers =
        resideInAPackage("org.nd4j.linalg.api.buffer..")
            .and(describe("not a number type", type -> !type.getSimpleName().equals("DataType")));
    noClasses()
        .that(not(resideInAPackage(ROOT + ".tensor")))
        .should()
        .dependOnClassesThat(pointers.or(buffers))
        .orShould()
        .callMethodWhere(
            describe(
                "a buffer or pointer is returned",
                call -> pointers.or(buffers).test(call.getTarget().getRawReturnType())))
        .check(PRODUCT);
  }

  @Test
  void everyMoveBetweenHostAndDeviceIsCounted() {
    String reads = "to\\w+(Vector|Matrix)|get(Double|Float|Int|Long|Number)|\\w+Number|put.*";
    noClasses()
        .that(not(belongToAnyOf(Transfers.class)))
        .should()
        .callMethodWhere(
            describe(
                "it reads or writes a tensor's entries",
                call ->
                    switch (call.getTargetOwner().getSimpleName()) {
                      case "INDArray" -> call.getName().matches(reads);
                      case "Nd4j" ->
                          call.getName().matches("create(FromArray)?|scalar|pullRows|rand.*")
                              && !call.getTarget().getFullName().contains("DataBuffer");
                      case "DataBuffer" -> !call.getName().equals("platformAddress");
                      default -> false;
                    }))
        .check(PRODUCT);
  }

  @Test
  void nothingCallsTheBroadcastsThatCanCrash() {
    noClasses()
        .should()
        .callMethodWhere(
            describe(
                "it is ND4J's, for a row or column vector",
                call -> call.getName().matches("(add|r?sub|mul|r?div)i?(Row|Column)Vector")))
        .check(PRODUCT);
  }

  /** Spark's own jars come first, and its Gson is 2.2.4. */
  @Test
  void nothingNeedsTheParserOfALaterGson() {
    noClasses().should().dependOnClassesThat().haveSimpleName("JsonParser").check(PRODUCT);
  }

  @Test
  void onlyItsOwnPackageNeedsAnOptionalLibrary() {
    noClasses()
        .that(not(resideInAPackage(ROOT + ".learner.onnx")))
        .should()
        .dependOnClassesThat(resideInAPackage("ai.onnxruntime.."))
        .check(PRODUCT);
  }

  @Test
  void rulesNeedNoTensors() {
    noClasses()
        .that(resideInAnyPackage(ROOT + ".runtime", ROOT + ".control", ROOT + ".rows"))
        .should()
        .dependOnClassesThat(resideInAPackage("org.nd4j.."))
        .check(PRODUCT);
  }

  @Test
  void aMethodOrFormatIsKnownOnlyToItsRegistry() {
    slices().matching(ROOT + ".(method|io).(*)..").should().notDependOnEachOther().check(PRODUCT);
    noClasses()
        .that(not(resideInAnyPackage(ROOT + ".method.*", ROOT + ".io.*", ROOT + ".prepare")))
        .and(not(belongToAnyOf(Method.class, TableFiles.class)))
        .should()
        .dependOnClassesThat(resideInAnyPackage(ROOT + ".method.*", ROOT + ".io.*"))
        .check(PRODUCT);
  }

  @Test
  void settingsStopAtTheProcedure() {
    classes()
        .that(belongToAnyOf(Settings.class))
        .should()
        .onlyHaveDependentClassesThat(
            resideInAnyPackage(ROOT, ROOT + ".method")
                .or(
                    describe(
                        "a procedure", type -> type.isAssignableTo(ROOT + ".method.Procedure"))))
        .check(PRODUCT);
  }

  /** The launcher compiles only the listed loops fully, so a stale name is a silent slowdown. */
  @Test
  void compilerDirectivesNameCodeThatExists() throws IOException {
    String directives = Files.readString(Path.of("native-config/compiler.json"));
    var named = Pattern.compile("(io/eknockoff/[\\w/$]+)\\.(\\w*)(\\*?)").matcher(directives);
    assertThat(named.results())
        .isNotEmpty()
        .allSatisfy(
            found ->
                assertThat(Class.forName(found.group(1).replace('/', '.')).getDeclaredMethods())
                    .as(found.group())
                    .anyMatch(
                        method ->
                            found.group(3).isEmpty()
                                ? method.getName().equals(found.group(2))
                                : method.getName().startsWith(found.group(2))));
  }

  @Test
  void theLibraryNamesNoFlags() throws IOException {
    Pattern flag = Pattern.compile("\".*--[a-z].*\"");
    for (String layer : LAYERS.subList(0, LAYERS.indexOf("io"))) {
      Path folder = Path.of("src/main/java/io/eknockoff", layer.equals("root") ? "" : layer);
      try (Stream<Path> files = Files.walk(folder, layer.equals("root") ? 1 : 2)) {
        // Only the command line chooses a backend.
        for (Path file :
            files
                .filter(Files::isRegularFile)
                .filter(one -> !one.endsWith("Backend.java"))
                .toList()) {
          assertThat(Files.readString(file)).as("%s", file).doesNotContainPattern(flag);
        }
      }
    }
  }
}
