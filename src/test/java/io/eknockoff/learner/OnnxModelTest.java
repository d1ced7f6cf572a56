package io.eknockoff.learner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import io.eknockoff.EKnockoff;
import io.eknockoff.FeatureSet;
import io.eknockoff.Fixtures;
import io.eknockoff.cli.Ran;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Target;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Predictor;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFiles;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.apache.commons.lang3.SerializationUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OnnxModelTest {
  private static final Path FOLDER = Path.of("src/test/resources/models");
  private static final Path TABLE = FOLDER.resolve("unseen.csv");
  private static final Path NETWORK = FOLDER.resolve("network.onnx");

  private static Dataset unseen(String target) {
    Table table = TableFiles.read(TABLE, ReadOptions.detect());
    Features.Builder features = Features.builder();
    for (int j = 0; j < 5; j++) {
      features.numeric(table.names().get(j), table.numbers(j));
    }
    if (target.equals("z")) {
      features.categorical("the kind", table.texts(5));
    }
    int at = table.position(target);
    return Dataset.of(
        features.build(),
        target.equals("grade")
            ? Target.classes(target, table.texts(at))
            : Target.of(target, table.numbers(at)));
  }

  @ParameterizedTest
  @CsvSource({
    "network,y",
    "logit,ill",
    "logits,grade",
    "forest,y",
    "votes,grade",
    "machine,ill",
    "pipeline,z"
  })
  void itPredictsWhatItsOwnLibraryDoesAlsoAfterTravelling(String name, String target) {
    Dataset data = unseen(target);
    Predictor model = OnnxModel.saved(FOLDER.resolve(name + ".onnx")).fit(data, Run.seeded(1));
    double[][] expected = Fixtures.expected("models/" + name, double[][].class, "first");
    for (Predictor either : List.of(model, SerializationUtils.clone(model))) {
      double[][] actual = Engine.predictions(either, Rows.of(data, Indices.range(8)));
      for (int k = 1; k <= expected.length; k++) {
        assertThat(actual[actual.length - k])
            .containsExactly(expected[expected.length - k], within(1e-4));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"network,y", "logits,grade", "forest,y", "votes,grade"})
  void theTrueFeaturesAreFoundAndTwinsAsASet(String name, String target) {
    List<FeatureSet> sets =
        EKnockoff.withDefaults()
            .with(OnnxModel.saved(FOLDER.resolve(name + ".onnx")))
            .analyze(unseen(target))
            .select(ErrorRate.kFwer(1, 0.01))
            .sets();
    assertThat(sets)
        .map(set -> Set.copyOf(set.members()))
        .containsExactlyInAnyOrder(Set.of("a", "twin"), Set.of("b"), Set.of("c"));
  }

  @Test
  void theListedFeaturesAreTheInputsInOrderAndAWrongOrderIsNamed(@TempDir Path folder)
      throws IOException {
    Path shuffled = folder.resolve("shuffled.csv");
    Files.write(
        shuffled,
        Files.readAllLines(TABLE).stream()
            .map(line -> Indices.take(Arrays.asList(line.split(",")), new int[] {6, 1, 4, 2, 0, 3}))
            .map(cells -> String.join(",", cells))
            .toList());
    String flags = "--target y --kfwer 1 --alpha 0.01 --format json --model";
    Ran listed = Ran.of("select", shuffled, "--features a,b,c,d,twin", flags, NETWORK);
    assertThat(listed.selected(0)).containsExactly("b", "c");
    assertThat(listed.err()).doesNotContain("constant");
    assertThat(Ran.of("select", shuffled, flags, NETWORK).err())
        .contains("worse than a constant", "order of its inputs", "normalizer", "classes");
  }

  @Test
  void inputsWithNamesNeedNoOrder() {
    Path model = FOLDER.resolve("pipeline.onnx");
    JsonObject result =
        Ran.of("select", TABLE, "--target z --exclude y,grade,ill --format json --model", model)
            .result(0);
    assertThat(result.get("selected").toString())
        .contains("\"b\"", "the kind")
        .doesNotContain("\"c\"");
    Ran.of("select", TABLE, "--target z --features a,b --model", model)
        .assertRefused("an input 'the_kind'");
  }

  @Test
  void aLevelThatTheModelDoesNotKnowIsNamed(@TempDir Path folder) throws IOException {
    String flags = "--target z --exclude y,grade,ill --model " + FOLDER.resolve("pipeline.onnx");
    assertThat(Ran.of("select", TABLE, flags).err()).doesNotContain("unknown text");
    String rows = Files.readString(TABLE);
    Path other = Files.writeString(folder.resolve("other.csv"), rows.replace("green", "Green"));
    assertThat(Ran.of("select", other, flags).err()).contains("unknown text", "spelling: Green.");
    Files.writeString(
        other, rows.replace("green", "01").replace("red", "02").replace("blue", "03"));
    Ran.of("select", other, flags).assertRefused("as text", "categorical");
  }

  @Test
  void whatCannotWorkIsNamed(@TempDir Path folder) throws IOException {
    String flags = "--target y --features 1-5 --model";
    Ran.of("select", TABLE, "--target y --features 1-4 --model", NETWORK)
        .assertRefused("takes 5 inputs", "4 columns");
    Ran.of("select", TABLE, flags, FOLDER.resolve("votes.onnx")).assertRefused("stand for classes");
    Ran.of("select", TABLE, flags, FOLDER.resolve("centring.onnx")).assertRefused("another batch");
    byte[] whole = Files.readAllBytes(NETWORK);
    Path cut = Files.write(folder.resolve("cut.onnx"), Arrays.copyOf(whole, whole.length / 2));
    Ran.of("select", TABLE, flags, cut).assertRefused("not an ONNX model");
    Path pickle = Files.write(folder.resolve("forest.pkl"), new byte[] {(byte) 0x80, 4});
    Ran.of("select", TABLE, flags, pickle).assertRefused("export it to ONNX");
    Ran.of("select", TABLE, flags, folder.resolve("none.onnx")).assertRefused("no such file");
  }
}
