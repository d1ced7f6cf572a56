package io.eknockoff.spark;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Task;
import io.eknockoff.learner.Learners;
import io.eknockoff.method.Method;
import io.eknockoff.runtime.Choices;
import io.eknockoff.runtime.InputException;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * A Spark ML estimator that selects the entries of a features vector which matter for a label.
 *
 * <p>The driver holds only a seeded sample, on which the models are fitted. The answer depends on
 * the seed and on each row's identity, and not on the partitioning or on retried tasks.
 */
public final class KnockoffSelector extends Estimator<KnockoffSelectorModel>
    implements DefaultParamsWritable {
  private static final long serialVersionUID = 1L;

  /** The sample's usual size: with 1000 features it takes 1.6 GB of the driver. */
  static final int SAMPLE_ROWS = 50_000;

  private final String uid;
  private transient @Nullable EKnockoff custom;

  /**
   * The default method and learner at FDR 0.1, from the columns "features" and "label" to
   * "selected".
   */
  public KnockoffSelector() {
    this(Identifiable.randomUID("knockoffSelector"));
  }

  /** For Spark, which names a stage when it loads or copies it. */
  public KnockoffSelector(String uid) {
    this.uid = uid;
  }

  @Override
  public String uid() {
    return uid;
  }

  /** The column of vectors; "features" unless set. */
  public Param<String> featuresCol() {
    return new Param<>(uid, "featuresCol", "the column of feature vectors");
  }

  /** The column of numeric labels; "label" unless set. */
  public Param<String> labelCol() {
    return new Param<>(uid, "labelCol", "the column of numeric labels");
  }

  /** The column that the model adds; "selected" unless set. */
  public Param<String> outputCol() {
    return new Param<>(uid, "outputCol", "the column of selected features");
  }

  /** A column of unique identifiers; unless set, rows are known by their contents. */
  public Param<String> idCol() {
    return new Param<>(uid, "idCol", "a column of unique row identifiers");
  }

  /**
   * A column whose equal values mark rows that belong together; unless set, rows are independent.
   */
  public Param<String> clusterCol() {
    return new Param<>(uid, "clusterCol", "a column that names each row's subject, site or family");
  }

  /** "loss", unless set to "sign". */
  public Param<String> method() {
    return new Param<>(uid, "method", "loss or sign");
  }

  /** "auto", unless set to "lasso", "trees", "dnn" or "krr". */
  public Param<String> learner() {
    return new Param<>(uid, "learner", "auto, lasso, trees, dnn or krr");
  }

  /**
   * "regression" or "classification"; unless set, classes are a nominal label or one with two
   * values.
   */
  public Param<String> task() {
    return new Param<>(uid, "task", "regression or classification");
  }

  /** The error rate, as {@link #setErrorRate} writes it. */
  public Param<String> errorRate() {
    return new Param<>(uid, "errorRate", "kind, level, tolerance and rule");
  }

  /** The seed; 1 unless set. */
  public LongParam seed() {
    return new LongParam(uid, "seed", "the seed of every random choice");
  }

  /** The most rows to fit on; 50,000 unless set, and never more than half. */
  public IntParam sampleRows() {
    return new IntParam(uid, "sampleRows", "the most rows that the driver fits on");
  }

  private <T> KnockoffSelector put(Param<T> param, T value) {
    set(param, value);
    return this;
  }

  private <T> T or(Param<T> param, T usual) {
    return get(param).getOrElse(() -> usual);
  }

  /** Sets {@link #featuresCol}. */
  public KnockoffSelector setFeaturesCol(String name) {
    return put(featuresCol(), name);
  }

  /** Sets {@link #labelCol}. */
  public KnockoffSelector setLabelCol(String name) {
    return put(labelCol(), name);
  }

  /** Sets {@link #outputCol}. */
  public KnockoffSelector setOutputCol(String name) {
    return put(outputCol(), name);
  }

  /** Sets {@link #idCol}. */
  public KnockoffSelector setIdCol(String name) {
    return put(idCol(), name);
  }

  /** Sets {@link #clusterCol}. */
  public KnockoffSelector setClusterCol(String name) {
    return put(clusterCol(), name);
  }

  /** Sets {@link #method}. */
  public KnockoffSelector setMethod(String name) {
    return put(method(), name);
  }

  /** Sets {@link #learner}. */
  public KnockoffSelector setLearner(String name) {
    return put(learner(), name);
  }

  /** Sets {@link #task}. */
  public KnockoffSelector setTask(String name) {
    return put(task(), name);
  }

  /** Sets {@link #errorRate}. */
  public KnockoffSelector setErrorRate(ErrorRate rate) {
    return put(errorRate(), SavedSelection.rate(rate));
  }

  /** Sets {@link #seed}. */
  public KnockoffSelector setSeed(long value) {
    return put(seed(), value);
  }

  /** Sets {@link #sampleRows}. */
  public KnockoffSelector setSampleRows(int count) {
    return put(sampleRows(), count);
  }

  /**
   * Starts from any settings, such as a network of your own. The fitted model can be saved, but
   * then this estimator cannot.
   */
  public KnockoffSelector setSettings(EKnockoff settings) {
    custom = settings;
    return this;
  }

  private EKnockoff settings() {
    EKnockoff settings = custom == null ? EKnockoff.withDefaults() : custom;
    if (isSet(method())) {
      settings = settings.with(Choices.of("The method", getOrDefault(method()), Method.class));
    }
    if (isSet(learner())) {
      Learners chosen = Choices.of("The learner", getOrDefault(learner()), Learners.class);
      settings = settings.with(chosen.withDefaults());
    }
    return isSet(seed()) ? settings.withSeed((Long) getOrDefault(seed())) : settings;
  }

  @Override
  public KnockoffSelectorModel fit(Dataset<?> data) {
    transformSchema(data.schema());
    EKnockoff settings = settings();
    ErrorRate rate = SavedSelection.rate(or(errorRate(), SavedSelection.rate(ErrorRate.fdr(0.1))));
    settings.check(rate);
    String features = or(featuresCol(), "features");
    String label = or(labelCol(), "label");
    boolean named = isSet(idCol());
    boolean clustered = isSet(clusterCol());
    Dataset<Row> columns =
        data.select(
            Frames.column(features),
            Frames.column(label).cast("double"),
            text(data, idCol()),
            text(data, clusterCol()));
    List<String> names = Frames.names(data, features);
    Task nominal = Frames.isNominal(data.schema().apply(label)) ? Task.CLASSIFICATION : null;
    Task kind = isSet(task()) ? Choices.of("The task", getOrDefault(task()), Task.class) : nominal;
    int width = names.size();
    JavaPairRDD<Long, double[]> rows =
        columns.javaRDD().mapToPair(row -> keyed(row, width, named, clustered));
    int sample = (Integer) or(sampleRows(), SAMPLE_ROWS);
    Evidence evidence =
        new Distributed(settings, names, label, kind, List.of(), sample, clustered)
            .analyze(rows, named);
    return new KnockoffSelectorModel(uid)
        .with(features, or(outputCol(), "selected"), SavedSelection.write(evidence.select(rate)))
        .setParent(this);
  }

  private org.apache.spark.sql.Column text(Dataset<?> data, Param<String> name) {
    return isSet(name)
        ? Frames.column(Frames.field(data.schema(), getOrDefault(name)).name()).cast("string")
        : org.apache.spark.sql.functions.lit("");
  }

  private static Tuple2<Long, double[]> keyed(
      Row row, int width, boolean named, boolean clustered) {
    if (row.anyNull()) {
      throw new InputException(
          "A row has no features, label, identifier or cluster; drop or impute such rows first.");
    }
    double[] given = row.<Vector>getAs(0).toArray();
    if (given.length != width) {
      throw new InputException(
          "A row has %d features, but the others have %d.", given.length, width);
    }
    double[] values =
        clustered
            ? ArrayUtils.addAll(given, row.getDouble(1), RowIdentity.ofCluster(row.getString(3)))
            : ArrayUtils.add(given, row.getDouble(1));
    return new Tuple2<>(named ? RowIdentity.of(row.getString(2)) : RowIdentity.of(values), values);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    if (!(Frames.field(schema, or(labelCol(), "label")).dataType() instanceof NumericType)) {
      throw new InputException(
          "Label column '%s' must be numeric; index text labels with StringIndexer.",
          or(labelCol(), "label"));
    }
    return Frames.withOutput(
        schema, or(featuresCol(), "features"), new AttributeGroup(or(outputCol(), "selected")));
  }

  @Override
  public KnockoffSelector copy(ParamMap extra) {
    KnockoffSelector copy = copyValues(new KnockoffSelector(uid), extra);
    copy.custom = custom;
    return copy;
  }

  @Override
  public MLWriter write() {
    if (custom != null) {
      throw new InputException(
          "An estimator with settings of your own cannot be saved; save its fitted model.");
    }
    return DefaultParamsWritable.super.write();
  }

  /** What Spark loads a saved estimator with. */
  public static MLReader<KnockoffSelector> read() {
    return new DefaultParamsReader<>();
  }

  /** Loads a saved estimator. */
  public static KnockoffSelector load(String path) {
    return read().load(path);
  }
}
