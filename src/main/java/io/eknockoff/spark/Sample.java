package io.eknockoff.spark;

import io.eknockoff.data.Encoding;
import io.eknockoff.rows.Dependence;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import scala.Tuple2;

/**
 * The rows that the driver fits on, and those that are left to score.
 *
 * @param rest with the rows of a cluster together, in one partition
 * @param notes say which rows are in neither
 */
record Sample(List<double[]> rows, JavaPairRDD<Long, double[]> rest, List<String> notes) {
  private static final double ROW_BYTES = 64; // of a serialised row, beside its features
  private static final double RESULT_ROOM = 2; // for jobs that get more than their share of rows
  private static final int ENOUGH_CLUSTERS =
      100; // a model's error between them is then a tenth of their spread

  /** The rows with the smallest keys. */
  static Sample ofRows(JavaPairRDD<Long, double[]> all, int size, int width, long seed) {
    long cut = all.map(row -> RowIdentity.key(seed, row._1())).takeOrdered(size).get(size - 1);
    return new Sample(
        fetch(all.filter(row -> RowIdentity.key(seed, row._1()) <= cut), size, width).stream()
            .sorted(Comparator.comparingLong(row -> RowIdentity.key(seed, row._1())))
            .map(Tuple2::_2)
            .toList(),
        all.filter(row -> RowIdentity.key(seed, row._1()) > cut),
        List.of());
  }

  /**
   * Rows of the clusters with the smallest keys, which are at most half of all. If they have more
   * rows than the sample takes, the others cannot be scored, since the model has seen their like.
   */
  static Sample ofClusters(JavaPairRDD<Long, double[]> all, int size, int width, long seed) {
    JavaPairRDD<Long, Long> sizes =
        all.mapToPair(row -> new Tuple2<>(key(seed, row._2()), 1L)).reduceByKey(Long::sum);
    long count = sizes.count();
    if (count < 2 * Dependence.LEAST_UNITS) {
      throw new InputException(
          "The rows fall into only %s; a job on Spark needs at least %d.",
          Text.count(count, "cluster"), 2 * Dependence.LEAST_UNITS);
    }
    List<Tuple2<Long, Long>> first = sizes.sortByKey().take((int) Math.min(size, count / 2));
    int taken = 0;
    long held = 0;
    while (taken < first.size()
        && (taken < ENOUGH_CLUSTERS || held + first.get(taken)._2() <= size)) {
      held += first.get(taken++)._2();
    }
    long cut = first.get(taken - 1)._1();
    Sample within =
        ofRows(
            all.filter(row -> key(seed, row._2()) <= cut), (int) Math.min(size, held), width, seed);
    return new Sample(
        within.rows,
        together(all.filter(row -> key(seed, row._2()) > cut)),
        held <= size
            ? List.of()
            : List.of(
                Text.format(
                    "The sample takes %,d of the %,d rows of its %,d clusters, and the others of those are not used; a larger sample would use them.",
                    size, held, taken)));
  }

  private static long key(long seed, double[] row) {
    return RowIdentity.key(seed, (long) Encoding.cluster(row));
  }

  /** The same rows, with each cluster's together in one partition. */
  static JavaPairRDD<Long, double[]> together(JavaPairRDD<Long, double[]> rows) {
    return rows.keyBy(row -> (long) Encoding.cluster(row._2()))
        .repartitionAndSortWithinPartitions(new HashPartitioner(rows.getNumPartitions()))
        .mapToPair(Tuple2::_2);
  }

  /** Collects so many rows, in as many jobs as Spark's limit on one job's results asks for. */
  private static List<Tuple2<Long, double[]>> fetch(
      JavaPairRDD<Long, double[]> rows, int count, int width) {
    long limit = rows.context().conf().getSizeAsBytes("spark.driver.maxResultSize", "1g");
    double bytes = RESULT_ROOM * count * (Double.BYTES * (double) width + ROW_BYTES);
    int jobs = limit <= 0 ? 1 : (int) Math.ceil(bytes / limit);
    List<Tuple2<Long, double[]>> all = new ArrayList<>();
    for (int job = 0; job < jobs; job++) {
      int own = job;
      all.addAll(rows.filter(row -> Math.floorMod(Run.mix(row._1(), 0), jobs) == own).collect());
    }
    return all;
  }
}
