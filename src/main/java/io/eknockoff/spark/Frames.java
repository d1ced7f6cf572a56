package io.eknockoff.spark;

import io.eknockoff.data.Features;
import io.eknockoff.io.Names;
import io.eknockoff.runtime.InputException;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Columns and schemas of Spark's data frames. */
final class Frames {
  private Frames() {}

  /** A column by its exact name, which may hold dots. */
  static org.apache.spark.sql.Column column(String name) {
    return org.apache.spark.sql.functions.col("`" + name.replace("`", "``") + "`");
  }

  static StructField field(StructType schema, String name) {
    return schema.fields()[new Names(List.of(schema.fieldNames())).one(name)];
  }

  static boolean isNominal(StructField field) {
    return Attribute.fromStructField(field).isNominal();
  }

  /** The names in a vector column's metadata, or x1, x2, ... */
  static List<String> names(Dataset<?> data, String column) {
    AttributeGroup group = AttributeGroup.fromStructField(data.schema().apply(column));
    if (group.attributes().isDefined()) {
      Attribute[] attributes = group.attributes().get();
      return IntStream.range(0, attributes.length)
          .mapToObj(j -> attributes[j].name().<String>getOrElse(() -> "x" + (j + 1)))
          .toList();
    }
    List<Row> first = data.select(column(column)).na().drop().takeAsList(1);
    if (first.isEmpty()) {
      throw new InputException("Column '%s' has no rows.", column);
    }
    return Features.defaultNames(first.get(0).<Vector>getAs(0).size());
  }

  static StructType withOutput(StructType schema, String features, AttributeGroup output) {
    if (!field(schema, features).dataType().equals(SQLDataTypes.VectorType())) {
      throw new InputException(
          "Column '%s' must hold vectors; build it with VectorAssembler.", features);
    }
    if (List.of(schema.fieldNames()).contains(output.name())) {
      throw new InputException(
          "There is a column '%s' already; choose another output column.", output.name());
    }
    return schema.add(output.toStructField());
  }
}
