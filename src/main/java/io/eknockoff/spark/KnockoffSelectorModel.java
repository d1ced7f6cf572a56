package io.eknockoff.spark;

import static org.apache.spark.sql.functions.udf;

import io.eknockoff.Evidence;
import io.eknockoff.Selection;
import io.eknockoff.runtime.InputException;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NumericAttribute;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.StructType;

/**
 * A fitted selection: it exposes its evidence, and adds a column that keeps the selected entries of
 * the features vector.
 */
public final class KnockoffSelectorModel extends Model<KnockoffSelectorModel>
    implements DefaultParamsWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;

  /** For Spark, which names a stage when it loads or copies it. */
  public KnockoffSelectorModel(String uid) {
    this.uid = uid;
  }

  @Override
  public String uid() {
    return uid;
  }

  /** The column of vectors. */
  public Param<String> featuresCol() {
    return new Param<>(uid, "featuresCol", "the column of feature vectors");
  }

  /** The column that is added. */
  public Param<String> outputCol() {
    return new Param<>(uid, "outputCol", "the column of selected features");
  }

  /** The selection and its evidence, as versioned JSON. */
  public Param<String> result() {
    return new Param<>(uid, "result", "the selection and its evidence");
  }

  KnockoffSelectorModel with(String features, String output, String result) {
    set(featuresCol(), features);
    set(outputCol(), output);
    set(result(), result);
    return this;
  }

  /** The selection at the estimator's error rate. */
  public Selection selection() {
    return SavedSelection.read(getOrDefault(result()));
  }

  /** The evidence, which answers any other rate. */
  public Evidence evidence() {
    return selection().evidence();
  }

  /** The kept entries, each of the kind that the input says: an indexed category stays one. */
  private AttributeGroup output(Selection selection, StructType schema) {
    List<String> names = selection.evidence().parts().columns();
    int[] kept = selection.columns();
    Attribute[] given = Frames.attributes(schema, getOrDefault(featuresCol()));
    Attribute[] attributes =
        Arrays.stream(kept)
            .mapToObj(
                j ->
                    (given.length == names.size()
                            ? given[j].withoutIndex()
                            : NumericAttribute.defaultAttr())
                        .withName(names.get(j)))
            .toArray(Attribute[]::new);
    String name = getOrDefault(outputCol());
    return kept.length == 0 ? new AttributeGroup(name) : new AttributeGroup(name, attributes);
  }

  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    transformSchema(data.schema());
    Selection selection = selection();
    int[] kept = selection.columns();
    int width = selection.evidence().parts().columns().size();
    UDF1<Vector, Vector> keep =
        vector -> {
          if (vector.size() != width) {
            throw new InputException(
                "The selection was made on %d features, but this vector has %d.",
                width, vector.size());
          }
          return new DenseVector(Arrays.stream(kept).mapToDouble(vector::apply).toArray());
        };
    return data.withColumn(
        getOrDefault(outputCol()),
        udf(keep, SQLDataTypes.VectorType()).apply(Frames.column(getOrDefault(featuresCol()))),
        output(selection, data.schema()).toMetadata());
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return Frames.withOutput(schema, getOrDefault(featuresCol()), output(selection(), schema));
  }

  @Override
  public KnockoffSelectorModel copy(ParamMap extra) {
    return copyValues(new KnockoffSelectorModel(uid), extra).setParent(parent());
  }

  /** What Spark loads a saved model with. */
  public static MLReader<KnockoffSelectorModel> read() {
    return new DefaultParamsReader<>() {
      @Override
      public KnockoffSelectorModel load(String path) {
        KnockoffSelectorModel model = super.load(path);
        // Refuses a later format now, and not at its first use.
        model.selection();
        return model;
      }
    };
  }

  /** Loads a saved model. */
  public static KnockoffSelectorModel load(String path) {
    return read().load(path);
  }
}
