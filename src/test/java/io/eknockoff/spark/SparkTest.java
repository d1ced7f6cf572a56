package io.eknockoff.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.FeatureEvidence;
import io.eknockoff.Fixtures;
import io.eknockoff.cli.Ran;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.importance.Loss;
import io.eknockoff.importance.Tallies;
import io.eknockoff.learner.Learners;
import io.eknockoff.learner.OnnxModel;
import io.eknockoff.method.Method;
import io.eknockoff.runtime.Choices;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nd4j.linalg.ops.transforms.Transforms;
import scala.Tuple2;

class SparkTest {
  private static final ErrorRate RATE = ErrorRate.kFwer(1, 0.01);
  private static final String[] NAMES = {"a", "b", "c", "d", "e"};
  private static SparkSession spark;

  @TempDir Path folder;

  @BeforeAll
  static void start() {
    spark =
        SparkSession.builder()
            .master("local[2,2]")
            .config("spark.ui.enabled", false)
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.driver.bindAddress", "127.0.0.1")
            .config("spark.sql.shuffle.partitions", 2)
            .getOrCreate();
  }

  @AfterAll
  static void stop() {
    spark.stop();
  }

  /** The label depends on b and d. */
  private static List<double[]> rows() {
    double[][] x = Fixtures.columns(1200, 6, 0.3, 1);
    x[5] = Fixtures.response(x, 1, 1, 0, 2, 0, -2);
    return List.of(Matrices.transpose(x));
  }

  private static org.apache.spark.sql.Dataset<Row> frame(List<double[]> rows) {
    return spark.createDataFrame(
        rows.stream().map(row -> RowFactory.create(Arrays.stream(row).boxed().toArray())).toList(),
        StructType.fromDDL("a double, b double, c double, d double, e double, label double"));
  }

  private static org.apache.spark.ml.feature.VectorAssembler assembler() {
    return new VectorAssembler().setInputCols(NAMES).setOutputCol("features");
  }

  private static KnockoffSelector selector() {
    return new KnockoffSelector().setErrorRate(RATE).setSampleRows(400);
  }

  private static double[] statistics(Evidence evidence) {
    return evidence.features().stream().mapToDouble(FeatureEvidence::statistic).toArray();
  }

  @ParameterizedTest
  @CsvSource({
    "loss,lasso",
    "loss,trees",
    "loss,dnn",
    "loss,krr",
    "sign,lasso",
    "sign,dnn",
    "sign,krr"
  })
  void everyMethodAndLearnerEqualsOneProcessOnTheSameSplit(String method, String learner) {
    KnockoffSelectorModel model =
        selector()
            .setMethod(method)
            .setLearner(learner)
            .fit(assembler().transform(frame(rows()).repartition(3)));
    EKnockoff settings =
        EKnockoff.withDefaults()
            .with(Choices.of("", method, Method.class))
            .with(Choices.of("", learner, Learners.class).withDefaults());
    Evidence alone = SparkCluster.inOneProcess(settings, List.of(NAMES), rows(), 400);
    assertThat(model.selection().names())
        .containsExactly("b", "d")
        .isEqualTo(alone.select(RATE).names());
    assertThat(statistics(model.evidence())).containsExactly(statistics(alone), within(5e-3));
    assertThat(model.evidence().provenance()).containsEntry("held-out rows", "800");
  }

  /**
   * 120 sites of 10 rows, whose features and noise go with the site; the label depends on b and d.
   */
  private static org.apache.spark.sql.Dataset<Row> sites() {
    double[][] x = Fixtures.replicated(Fixtures.columns(120, 6, 0, 2), 10);
    double[][] own = Fixtures.columns(1200, 6, 0, 3);
    IntStream.range(0, 6).forEach(j -> Vectors.axpy(0.5, own[j], x[j]));
    Vectors.axpy(2, x[1], x[5]);
    Vectors.axpy(-2, x[3], x[5]);
    Arrays.setAll(x[4], i -> Math.floorDiv(i, 10));
    return frame(List.of(Matrices.transpose(x)))
        .selectExpr("a", "b", "c", "d", "concat('site ', e) as site", "label");
  }

  @Test
  void clustersStayWholeOnAnyPartitionsAndWidenTheVariance() {
    org.apache.spark.sql.Dataset<Row> table =
        assembler().setInputCols(Arrays.copyOf(NAMES, 4)).transform(sites());
    KnockoffSelector bySite = selector().setSampleRows(600).setClusterCol("site");
    Evidence one = bySite.fit(table.coalesce(1)).evidence();
    assertThat(one.select(RATE).names()).containsExactly("b", "d");
    assertThat(one.provenance()).containsEntry("held-out rows", "600");
    assertThat(statistics(bySite.fit(table.repartition(7)).evidence()))
        .containsExactly(statistics(one), within(1e-3));

    assertThat(one.feature("b").statistic())
        .isLessThan(0.75 * selector().fit(table).evidence().feature("b").statistic());

    sites().write().parquet(folder + "/sites");
    assertThat(
            Ran.with(
                    new SelectJob(),
                    folder.resolve("sites"),
                    "--target label --cluster site --kfwer 1 --alpha 0.01")
                .selected(0))
        .containsExactly("b", "d");
    sites().selectExpr("a", "b", "label", "c > 0 as site").write().parquet(folder + "/two");
    Ran.with(new SelectJob(), folder.resolve("two"), "--target label --cluster site")
        .assertRefused("only 2 clusters");
  }

  @Test
  void aClusterThatSpansPortionsCountsAsOne() {
    List<double[]> rows =
        IntStream.range(0, 1200)
            .mapToObj(i -> Math.floor(Math.sqrt(2.0 * i)))
            .map(site -> new double[] {site})
            .collect(Collectors.toList());
    List<double[]> plain = rows();
    IntStream.range(0, 1200)
        .forEach(i -> rows.set(i, ArrayUtils.addAll(plain.get(i), rows.get(i))));
    List<Tuple2<Long, double[]>> rest =
        rows.stream().skip(288).map(row -> new Tuple2<>(RowIdentity.of(row), row)).toList();
    IntFunction<double[]> inPortions =
        most ->
            statistics(
                new Distributed(
                        EKnockoff.withDefaults(),
                        List.of(NAMES),
                        "label",
                        null,
                        List.of(),
                        288,
                        true)
                    .analyze(
                        rows.subList(0, 288),
                        (engine, encoding) ->
                            Scoring.tally(rest.iterator(), engine, encoding, most)));
    double[] whole = inPortions.apply(1200);
    assertThat(whole[1]).isGreaterThan(3);
    for (int most : new int[] {11, 100}) {
      assertThat(inPortions.apply(most)).containsExactly(whole, within(1e-3));
    }
  }

  @Test
  void anOnnxModelIsScoredOnEveryPartition() {
    org.apache.spark.sql.Dataset<Row> table =
        spark
            .read()
            .option("header", true)
            .option("inferSchema", true)
            .csv("src/test/resources/models/unseen.csv");
    KnockoffSelectorModel model =
        selector()
            .setSampleRows(200)
            .setLabelCol("y")
            .setSettings(
                EKnockoff.withDefaults()
                    .with(OnnxModel.saved(Path.of("src/test/resources/models/network.onnx"))))
            .fit(
                assembler()
                    .setInputCols(Arrays.copyOf(table.columns(), 5))
                    .transform(table.repartition(3)));
    assertThat(members(model))
        .containsExactlyInAnyOrder(Set.of("a", "twin"), Set.of("b"), Set.of("c"));
  }

  private static final AtomicBoolean FAILED = new AtomicBoolean();

  @Test
  void partitioningRepeatedRowsAndARetriedTaskDoNotChangeTheAnswer() {
    List<double[]> rows = new ArrayList<>(rows());
    rows.addAll(rows().subList(0, 50));
    Loss squared = (predictions, truth) -> Transforms.pow(predictions.sub(truth), 2);
    Loss failingOnce =
        (predictions, truth) -> {
          if (!FAILED.getAndSet(true)) {
            throw new IllegalStateException("This task is to be retried.");
          }
          return squared.of(predictions, truth);
        };
    Evidence one =
        selector()
            .setSettings(EKnockoff.withDefaults().withLoss(squared))
            .fit(assembler().transform(frame(rows).coalesce(1)))
            .evidence();
    Evidence many =
        selector()
            .setSettings(EKnockoff.withDefaults().withLoss(failingOnce))
            .fit(assembler().transform(frame(rows).repartition(5)))
            .evidence();
    assertThat(FAILED).isTrue();
    assertThat(statistics(many)).containsExactly(statistics(one), within(1e-4));
    assertThat(many.provenance()).containsEntry("held-out rows", "850");
  }

  @Test
  void aPipelineSavesLoadsAndKeepsTheSelectedColumns() throws IOException {
    new Pipeline()
        .setStages(new PipelineStage[] {assembler(), selector().setSeed(5).setIdCol("a")})
        .save(folder + "/unfitted");
    PipelineModel fitted = Pipeline.load(folder + "/unfitted").fit(frame(rows()));
    fitted.save(folder + "/fitted");
    PipelineModel loaded = PipelineModel.load(folder + "/fitted");
    Evidence evidence = ((KnockoffSelectorModel) loaded.stages()[1]).evidence();
    assertThat(statistics(evidence))
        .isEqualTo(statistics(((KnockoffSelectorModel) fitted.stages()[1]).evidence()));
    assertThat(evidence.provenance()).containsEntry("seed", "5");
    org.apache.spark.sql.Dataset<Row> kept = loaded.transform(frame(rows()));
    assertThat(kept.first().<Vector>getAs("selected").toArray())
        .containsExactly(rows().get(0)[1], rows().get(0)[3]);
    assertThat(Frames.names(kept, "selected")).containsExactly("b", "d");
  }

  @Test
  void anIndexedCategoryStaysOneAndALowLimitOnResultsIsKeptTo() {
    List<double[]> rows = rows();
    rows.forEach(row -> row[1] = row[1] > 0 ? 1 : 0);
    org.apache.spark.sql.Dataset<Row> table = frame(rows);
    Metadata kinds = NominalAttribute.defaultAttr().withValues("no", "yes").toMetadata();
    org.apache.spark.sql.Dataset<Row> vectors =
        assembler().transform(table.withMetadata("b", kinds));
    double[] usual = statistics(selector().fit(vectors).evidence());
    // The scheduler reads the limit for each job; the sample takes about 27 kB.
    spark.sparkContext().conf().set("spark.driver.maxResultSize", "20k");
    try {
      KnockoffSelectorModel model = selector().fit(vectors);
      assertThat(statistics(model.evidence())).isEqualTo(usual);
      assertThat(Frames.attributes(model.transform(vectors).schema(), "selected"))
          .filteredOn(Attribute::isNominal)
          .extracting(kind -> kind.name().get())
          .containsExactly("b");
    } finally {
      spark.sparkContext().conf().remove("spark.driver.maxResultSize");
    }
  }

  @Test
  void aTaskLooksForClassesWhereTheJobsOwnAre() {
    List<String> asked = new ArrayList<>();
    ClassLoader usual = Thread.currentThread().getContextClassLoader();
    Thread.currentThread()
        .setContextClassLoader(
            new ClassLoader(usual) {
              @Override
              public Class<?> loadClass(String name) throws ClassNotFoundException {
                asked.add(name);
                return super.loadClass(name);
              }
            });
    try {
      Scoring.unpack(Tallies.class, SerializationUtils.serialize(Tallies.NONE));
    } finally {
      Thread.currentThread().setContextClassLoader(usual);
    }
    assertThat(asked).contains(Tallies.class.getName());
  }

  @Test
  void twinsAreOneSetBeforeAndAfterSaving() throws IOException {
    double[][] x = Fixtures.columns(1200, 6, 0, 1);
    Arrays.setAll(x[1], i -> x[0][i] + 0.2 * x[1][i]);
    x[5] = Fixtures.response(x, 1, 1, 0.2, 0.2, 0, -2);
    KnockoffSelectorModel model =
        selector().fit(assembler().transform(frame(List.of(Matrices.transpose(x)))));
    model.write().save(folder + "/twins");

    assertThat(members(model)).containsExactly(Set.of("d"), Set.of("a", "b"));
    assertThat(KnockoffSelectorModel.load(folder + "/twins").selection().sets())
        .isEqualTo(model.selection().sets());
  }

  @Test
  void aModelOfFormatTwoOpensWithItsSets() {
    assertThat(members(KnockoffSelectorModel.load("src/test/resources/spark-model-2")))
        .containsExactly(Set.of("d"), Set.of("a", "b"));
  }

  private static List<Set<String>> members(KnockoffSelectorModel model) {
    return model.selection().sets().stream().map(set -> Set.copyOf(set.members())).toList();
  }

  @Test
  void aModelOfFormatOneOpensAndALaterFormatIsRefused() throws IOException {
    Path saved = Path.of("src/test/resources/spark-model-1");
    KnockoffSelectorModel model = KnockoffSelectorModel.load(saved.toString());
    assertThat(model.selection().names()).containsExactly("b", "d");
    assertThat(model.evidence().feature("d").direction()).isEqualTo(-1);
    assertThat(model.evidence().select(ErrorRate.fdr(0.05)).columns()).containsExactly(1, 3);
    Files.writeString(
        Files.createDirectories(folder.resolve("metadata")).resolve("part-00000"),
        Files.readString(saved.resolve("metadata/part-00000"))
            .replace("formatVersion\\\":1", "formatVersion\\\":99"));
    assertThatThrownBy(() -> KnockoffSelectorModel.load(folder.toString()))
        .hasMessageContaining("format version 99");
  }

  @Test
  void theJobReadsParquetAndCsvAndWritesTheCommandLinesJson() {
    org.apache.spark.sql.Dataset<Row> classes =
        frame(rows()).selectExpr("a", "b", "c", "d", "e", "if(label > 0, 'up', 'down') as y");
    classes.write().parquet(folder + "/t.parquet");
    classes.write().option("header", true).csv(folder + "/t.csv");
    String flags = "--target y --exclude e --kfwer 1 --alpha 0.01";
    Ran parquet = Ran.with(new SelectJob(), folder.resolve("t.parquet"), flags);
    assertThat(parquet.selected(0)).containsExactly("b", "d");
    assertThat(Ran.with(new SelectJob(), folder.resolve("t.csv"), flags).selected(0))
        .isEqualTo(parquet.selected(0));
    Ran.with(new SelectJob(), folder.resolve("t.csv"), "--target a")
        .assertRefused("'y'", "needs a number");
    Ran.with(new SelectJob(), folder.resolve("t.csv"), "--target y --id y")
        .assertRefused("repeats");
    Ran.with(new SelectJob(), folder.resolve("t.csv"), "--target y --method mx")
        .assertRefused("method sign");
    Ran.with(new SelectJob(), folder.resolve("none"), "--target y").assertRefused("Cannot read");
  }
}
