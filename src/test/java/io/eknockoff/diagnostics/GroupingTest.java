package io.eknockoff.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.FeatureEvidence;
import io.eknockoff.cli.Ran;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.method.Method;
import io.eknockoff.runtime.Run;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GroupingTest {
  private static final int ROWS = 400;

  private final SplittableRandom random = new SplittableRandom(3);
  private final Features.Builder table = Features.builder();

  private double[] normal() {
    return DoubleStream.generate(random::nextGaussian).limit(ROWS).toArray();
  }

  private static double[] sum(double[] a, double[] b) {
    return IntStream.range(0, ROWS).mapToDouble(i -> a[i] + b[i]).toArray();
  }

  private void category(String name, IntFunction<String> label) {
    table.categorical(name, IntStream.range(0, ROWS).mapToObj(label).toList());
  }

  private List<String> names() {
    return Grouping.apply(
            table.build(), Grouping.defaultBound(ROWS), false, new ArrayList<>(), Run.seeded(1))
        .names();
  }

  private Evidence fixedX() {
    return EKnockoff.withDefaults()
        .with(Method.FX)
        .analyze(Dataset.of(table.build(), Target.numeric("y", normal())));
  }

  @Test
  void theKnownInputTiesOnlyItsSums() {
    Ran ran =
        Ran.of(
            "select src/test/resources/inputs/rare-levels/table.csv --target y --kfwer 1 --alpha 0.01 --format json");
    assertThat(ran.selected(0)).containsExactly("lower+upper+living");
    assertThat(ran.err()).contains("in 2 groups: finished+bare+cellar, lower+upper+living.");
  }

  @Test
  void oneMistypedRowTiesNothingButTrueTwinsStayTied() {
    double[][] columns = {normal(), normal(), normal()};
    Stream.of(columns).forEach(column -> column[7] = 99_999);
    table
        .numeric("a", columns[0])
        .numeric("b", columns[1])
        .numeric("c", columns[2])
        .numeric("twin", columns[2]);
    category("flag", i -> i == 7 ? "yes" : "no");
    assertThat(names()).containsExactly("a", "b", "c+twin", "flag");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void twoSumsThatFailInTheSameRowsStayTwo(int rows) {
    for (String name : List.of("p", "q")) {
      double[] first = normal();
      double[] second = normal();
      double[] both = sum(first, second);
      IntStream.range(0, rows).forEach(i -> both[i] += 2);
      table.numeric(name + 1, first).numeric(name + 2, second).numeric(name, both);
    }
    assertThat(names()).containsExactly("p1+p2+p", "q1+q2+q");
    assertThat(fixedX().features()).extracting(FeatureEvidence::name).containsExactly("p1+5more");
  }

  @ParameterizedTest
  @CsvSource({"odd,2", "other,40", "'',120"})
  void aSharedRareOrMissingLevelTiesNothingButNestedCategoriesAreTied(String level, int rows) {
    for (String name : List.of("one", "two")) {
      category(name, i -> i < rows ? level : "k" + random.nextInt(3));
    }
    category("town", i -> i < rows ? level : "t" + i % 6);
    category("region", i -> i < rows ? level : "r" + i % 3);
    assertThat(names()).containsExactly("one", "two", "town+region");
    assertThat(fixedX().features()).extracting(FeatureEvidence::name).containsExactly("one+3more");
  }

  @Test
  void categoriesOfSmallLevelsAreTiedToTheirCopyAndTheirRegion() {
    category("town", i -> "t" + i / 8);
    category("copy", i -> "c" + i / 8);
    category("region", i -> "r" + i / 80);
    category("other", i -> "o" + random.nextInt(3));
    assertThat(names()).containsExactly("town+copy+region", "other");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 12})
  void aCodeInTheSameRowsOfASortedTableTiesNothing(int rows) {
    table.numeric(
        "sex", IntStream.range(0, ROWS).mapToDouble(i -> i < rows ? 999 : i / 200).toArray());
    table.numeric(
        "dose", IntStream.range(0, ROWS).mapToDouble(i -> i < rows ? 999 : i / 40 % 5).toArray());
    assertThat(names()).containsExactly("sex", "dose");
  }

  @Test
  void fixedXNamesASumOfTooManyColumnsToTie() {
    double[] total = new double[ROWS];
    for (String name : Features.defaultNames(20)) {
      double[] part = normal();
      table.numeric(name, part);
      total = sum(total, part);
    }
    table.numeric("total", total).numeric("other", normal());
    assertThatThrownBy(this::fixedX)
        .hasMessageContainingAll("linear functions", "exclude total, or");
  }

  @Test
  void rareColumnsThatAreTheSameAreTied() {
    category("a", i -> i < 2 ? "yes" : "no");
    category("b", i -> i < 2 ? "yes" : "no");
    table.numeric("c", normal());
    assertThat(names()).containsExactly("a+b", "c");
  }
}
