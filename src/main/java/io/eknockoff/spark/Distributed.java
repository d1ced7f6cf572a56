package io.eknockoff.spark;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Encoding;
import io.eknockoff.data.Features;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.data.Task;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Tallies;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Require;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.LongStream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.api.java.JavaPairRDD;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Fits on a seeded sample on the driver, scores every other row on the executors, and adds the
 * tallies.
 *
 * @param task the kind of target; null to take two values as classes
 * @param labels the classes' names by code, where they have any
 * @param clustered whether each row ends with {@link RowIdentity#ofCluster its cluster}
 */
record Distributed(
    EKnockoff settings,
    List<String> names,
    String target,
    @Nullable Task task,
    List<String> labels,
    int sampleRows,
    boolean clustered) {
  private static final double CELL_BYTES = 32; // collected, copied, as floats and on the backend

  /**
   * The evidence from rows that hold their features and then their target.
   *
   * @param named whether the keys come from an identifier, which must be unique, and not from the
   *     contents
   */
  Evidence analyze(JavaPairRDD<Long, double[]> given, boolean named) {
    settings.inPortions();
    Require.atLeast("The sample's rows", sampleRows, Split.LEAST_ROWS);
    if (task == Task.COUNT || task == Task.ORDINAL) {
      throw new InputException(
          "Task %s does not run on Spark; use regression or classification, or analyse a sample in one process.",
          Text.label(task));
    }
    try {
      JavaPairRDD<Long, double[]> rows = distinct(given, named);
      long seed = settings.run().seed();
      long count = rows.count();
      int size = (int) Math.min(sampleRows, count / 2);
      if (size < Split.LEAST_ROWS) {
        throw new InputException(
            "There are only %d rows; a job on Spark needs at least 20.", count);
      }
      String what = Text.format("A sample of %,d rows by %,d features", size, names.size());
      String wayOut = "give the driver more memory or ask for fewer sample rows";
      settings.run().requireMemory(CELL_BYTES * size * names.size(), what, wayOut);
      Sample sample =
          clustered
              ? Sample.ofClusters(rows, size, names.size(), seed)
              : Sample.ofRows(rows, size, names.size(), seed);
      boolean trained = settings.learner().isTrained();
      JavaPairRDD<Long, double[]> rest =
          !trained ? sample.rest() : clustered ? Sample.together(rows) : rows;
      return analyze(sample.rows(), (engine, encoding) -> Scoring.of(rest, engine, encoding))
          .warning(trained ? List.of() : sample.notes());
    } catch (Exception e) {
      // Spark wraps what an executor threw, in an exception that Java takes for a checked one.
      InputException cause = ExceptionUtils.throwableOfType(e, InputException.class);
      if (cause != null) {
        throw cause;
      }
      throw e;
    }
  }

  /** The same steps with any way of scoring the other rows. */
  Evidence analyze(List<double[]> sample, BiFunction<Engine, Encoding, Tallies> scorer) {
    Features features = Encoding.features(sample, names);
    double[] y = sample.stream().mapToDouble(row -> row[names.size()]).toArray();
    Target response =
        labels.isEmpty()
            ? Task.read(task, target, y)
            : Target.coded(target, Target.numeric(target, y).values(), labels);
    Dataset data =
        Dataset.of(
            features,
            clustered
                ? response.withClusters(sample.stream().map(Encoding::cluster).toList())
                : response);
    Encoding encoding = Encoding.of(data, !labels.isEmpty());
    return settings.analyze(data, engine -> scorer.apply(engine, encoding));
  }

  /**
   * Rows with the same contents are interchangeable, so numbering them in any order gives each an
   * identity.
   */
  private static JavaPairRDD<Long, double[]> distinct(
      JavaPairRDD<Long, double[]> rows, boolean named) {
    if (rows.mapValues(row -> 1L).reduceByKey(Long::sum).filter(entry -> entry._2() > 1).count()
        == 0) {
      return rows;
    }
    if (named) {
      throw new InputException(
          "The identifier column repeats a value; name a unique one, or none to identify rows by their contents.");
    }
    return rows.mapValues(row -> new Tuple2<>(row, 1L))
        .reduceByKey((a, b) -> new Tuple2<>(a._1(), a._2() + b._2()))
        .flatMapToPair(entry -> copies(entry._1(), entry._2()._1(), entry._2()._2()));
  }

  private static Iterator<Tuple2<Long, double[]>> copies(long id, double[] row, long count) {
    return LongStream.range(0, count)
        .mapToObj(copy -> new Tuple2<>(copy == 0 ? id : Run.mix(id, copy), row))
        .iterator();
  }
}
