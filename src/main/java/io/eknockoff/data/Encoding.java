package io.eknockoff.data;

import io.eknockoff.family.Family;
import io.eknockoff.rows.Dependence;
import io.eknockoff.rows.Partition;
import io.eknockoff.rows.RowDesign;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.Column;
import io.eknockoff.store.DenseColumns;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * How a sample's rows were put on their scale, to do the same with further rows.
 *
 * @param codes the number that stands for each class; empty for a numeric target
 * @param clustered whether each row ends with a number that stands for its cluster
 */
@Internal
public record Encoding(
    List<Column> columns,
    String target,
    List<String> classes,
    double[] codes,
    Family family,
    boolean clustered)
    implements Serializable {
  /**
   * The encoding of a data set whose classes came as their positions, or else as the numbers that
   * label them.
   */
  public static Encoding of(Dataset sample, boolean positions) {
    List<String> classes = sample.target().classLabels();
    double[] codes = new double[classes.size()];
    Arrays.setAll(codes, k -> positions ? k : Double.parseDouble(classes.get(k)));
    Target target = sample.target();
    return new Encoding(
        sample.features().columns(),
        target.name(),
        classes,
        codes,
        target.family(),
        target.design().dependence().clusters().isPresent());
  }

  /** The features of a sample, whose rows hold their features and then their target. */
  public static Features features(List<double[]> rows, List<String> names) {
    return Features.of(
        rows.stream().map(row -> Arrays.copyOf(row, names.size())).toArray(double[][]::new), names);
  }

  /** The cluster of a row that ends with one. */
  public static double cluster(double[] row) {
    return row[row.length - 1];
  }

  /** Rows that hold their features and then their target. */
  public Rows rows(List<double[]> raw, long[] ids) {
    int width = columns.size();
    int others = clustered ? 2 : 1;
    for (double[] row : raw) {
      if (row.length != width + others) {
        throw new InputException(
            "A row has %d features, but the others have %d.", row.length - others, width);
      }
      for (int j = 0; j <= width; j++) {
        if (!Double.isFinite(row[j])) {
          throw new InputException(
              "Column '%s' holds %s, which is not a finite number.",
              j < width ? columns.get(j).name() : target, row[j]);
        }
      }
    }
    float[][] values = new float[width][];
    Arrays.setAll(
        values, j -> columns.get(j).standardise(raw.stream().mapToDouble(row -> row[j]).toArray()));
    double[] y = raw.stream().mapToDouble(row -> label(row[width])).toArray();
    Target response = Target.coded(target, y, classes).with(family, RowDesign.INDEPENDENT);
    if (clustered) {
      response =
          response.with(
              Dependence.NONE.with(Partition.of(raw.stream().map(Encoding::cluster).toList())));
    }
    return new Rows(new DenseColumns(values), Indices.range(raw.size()), ids, response);
  }

  private double label(double value) {
    int position = Arrays.binarySearch(codes, value + 0.0);
    if (codes.length > 0 && position < 0) {
      throw new InputException(
          "Target '%s' holds %s, which is none of the sample's classes; use a larger sample.",
          target, Text.plain(value));
    }
    return codes.length == 0 ? value : position;
  }
}
