package io.eknockoff;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** Each package may import only those before it. */
  private static final List<String> ORDER =
      List.of(
          "runtime",
          "data",
          "control",
          "tensor",
          "lasso",
          "regression",
          "importance",
          "knockoff",
          "learner",
          "method",
          "",
          "pipeline",
          "io",
          "simulate",
          "report",
          "cli",
          "spark");

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .importPackages("io.eknockoff")
          .that(
              DescribedPredicate.describe(
                  "in the product",
                  type ->
                      Files.exists(
                          Path.of(
                              "src/main/java",
                              type.getName().replaceAll("\\$.*", "").replace('.', '/')
                                  + ".java"))));

  private static int layer(String name) {
    return ORDER.indexOf(name.replaceFirst("io\\.eknockoff\\.?", ""));
  }

  @Test
  void importsGoOneWay() {
    assertThat(CLASSES)
        .isNotEmpty()
        .allSatisfy(
            type -> {
              assertThat(layer(type.getPackageName())).as(type.getName()).isNotNegative();
              assertThat(type.getDirectDependenciesFromSelf())
                  .filteredOn(
                      use -> use.getTargetClass().getPackageName().startsWith("io.eknockoff"))
                  .allMatch(
                      use ->
                          layer(use.getTargetClass().getPackageName())
                              <= layer(type.getPackageName()));
            });
  }

  @Test
  void rulesNeedNoTensors() {
    assertThat(
            CLASSES.stream()
                .filter(type -> layer(type.getPackageName()) <= ORDER.indexOf("control"))
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream()))
        .isNotEmpty()
        .noneMatch(use -> use.getTargetClass().getName().startsWith("org.nd4j"));
  }
}
