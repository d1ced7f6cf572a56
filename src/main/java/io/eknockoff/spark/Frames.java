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

  /** What a column's metadata says of each entry; nothing if it has none, or holds no vectors. */
  static Attribute[] attributes(StructType schema, String column) {
    StructField field = field(schema, column);
    return field.dataType().equals(SQLDataTypes.VectorType())
        ? AttributeGroup.fromStructField(field).attributes().getOrElse(() -> new Attribute[0])
        : new Attribute[0];
  }

  /** The names in a vector column's metadata, or x1, x2, ... */
  static List<String> names(Dataset<?> data, String column) {
    Attribute[] attributes = attributes(data.schema(), column);
    if (attributes.length > 0) {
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
