package io.eknockoff.spark;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Encoding;
import io.eknockoff.data.Features;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.data.Task;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Tallies;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Require;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.LongStream;
import org.apache.commons.io.input.ClassLoaderObjectInputStream;
import org.apache.commons.lang3.SerializationException;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Fits on a seeded sample on the driver, scores every other row on the executors, and adds the
 * tallies.
 *
 * @param task the kind of target; null to take two values as classes
 * @param labels the classes' names by code, where they have any
 */
record Distributed(
    EKnockoff settings,
    List<String> names,
    String target,
    @Nullable Task task,
    List<String> labels,
    int sampleRows) {
  private static final int PORTION_VALUES = 1 << 20; // 8 MB that a task scores at a time
  private static final double CELL_BYTES = 32; // collected, copied, as floats and on the backend
  private static final double ROW_BYTES = 64; // of a serialised row, beside its features
  private static final double RESULT_ROOM = 2; // for jobs that get more than their share of rows

  /** The description of the Spark job that scores the rows. */
  static final String SCORING = "eknockoff: scoring";

  /**
   * The evidence from rows that hold their features and then their target.
   *
   * @param named whether the keys come from an identifier, which must be unique, and not from the
   *     contents
   */
  Evidence analyze(JavaPairRDD<Long, double[]> given, boolean named) {
    settings.inPortions();
    Require.atLeast("The sample's rows", sampleRows, Split.LEAST_ROWS);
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
      long cut = rows.map(row -> RowIdentity.key(seed, row._1())).takeOrdered(size).get(size - 1);
      List<double[]> sample =
          fetch(rows.filter(row -> RowIdentity.key(seed, row._1()) <= cut), size).stream()
              .sorted(Comparator.comparingLong(row -> RowIdentity.key(seed, row._1())))
              .map(Tuple2::_2)
              .toList();
      JavaPairRDD<Long, double[]> rest =
          settings.learner().isTrained()
              ? rows
              : rows.filter(row -> RowIdentity.key(seed, row._1()) > cut);
      return analyze(sample, (engine, encoding) -> score(rest, engine, encoding));
    } catch (Exception e) {
      // Spark wraps what an executor threw, in an exception that Java takes for a checked one.
      InputException cause = ExceptionUtils.throwableOfType(e, InputException.class);
      if (cause != null) {
        throw cause;
      }
      throw e;
    }
  }

  /** Collects so many rows, in as many jobs as Spark's limit on one job's results asks for. */
  private List<Tuple2<Long, double[]>> fetch(JavaPairRDD<Long, double[]> rows, int count) {
    long limit = rows.context().conf().getSizeAsBytes("spark.driver.maxResultSize", "1g");
    double bytes = RESULT_ROOM * count * (Double.BYTES * (double) names.size() + ROW_BYTES);
    int jobs = limit <= 0 ? 1 : (int) Math.ceil(bytes / limit);
    List<Tuple2<Long, double[]>> all = new ArrayList<>();
    for (int job = 0; job < jobs; job++) {
      int own = job;
      all.addAll(rows.filter(row -> Math.floorMod(Run.mix(row._1(), 0), jobs) == own).collect());
    }
    return all;
  }

  /** The same steps with any way of scoring the other rows. */
  Evidence analyze(List<double[]> sample, BiFunction<Engine, Encoding, Tallies> scorer) {
    Features features = Encoding.features(sample, names);
    double[] y = sample.stream().mapToDouble(row -> row[names.size()]).toArray();
    Target response =
        labels.isEmpty()
            ? Task.read(task, target, y)
            : Target.coded(target, Target.numeric(target, y).values(), labels);
    Dataset data = Dataset.of(features, response);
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

  private record Models(Engine engine, Encoding encoding) implements Serializable {}

  private static Tallies score(JavaPairRDD<Long, double[]> rows, Engine engine, Encoding encoding) {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(rows.context());
    // As bytes, so that Spark's choice of serialiser does not matter.
    Broadcast<byte[]> shipped = context.broadcast(pack(new Models(engine, encoding)));
    String description = context.getLocalProperty("spark.job.description");
    context.setJobDescription(SCORING);
    try {
      JavaRDD<byte[]> parts =
          rows.mapPartitions(
              part -> {
                Models models = unpack(Models.class, shipped.value());
                return List.of(pack(tally(part, models.engine, models.encoding))).iterator();
              });
      byte[] sum =
          parts.treeReduce((a, b) -> pack(unpack(Tallies.class, a).plus(unpack(Tallies.class, b))));
      return unpack(Tallies.class, sum);
    } finally {
      context.setJobDescription(description);
      shipped.destroy();
    }
  }

  /** Scores rows a portion at a time, on one thread, as a task should. */
  static Tallies tally(Iterator<Tuple2<Long, double[]>> rows, Engine engine, Encoding encoding) {
    Run run = Run.seeded(0).nested();
    Tallies total = Tallies.NONE;
    while (rows.hasNext()) {
      List<Tuple2<Long, double[]>> portion = new ArrayList<>();
      while (rows.hasNext() && (long) portion.size() * encoding.columns().size() < PORTION_VALUES) {
        portion.add(rows.next());
      }
      long[] ids = portion.stream().mapToLong(Tuple2::_1).toArray();
      Rows ready = encoding.rows(portion.stream().map(Tuple2::_2).toList(), ids);
      total = total.plus(run.confined(() -> engine.tally(ready, run)));
    }
    return total;
  }

  private static byte[] pack(Serializable value) {
    try {
      return SerializationUtils.serialize(value);
    } catch (SerializationException e) {
      throw new InputException(
          "Your model, loss and feature model must be Serializable to reach the executors: %s.",
          ExceptionUtils.getRootCause(e));
    }
  }

  static <T> T unpack(Class<T> type, byte[] bytes) {
    // The task's loader also knows the classes of the job's jar and of a notebook.
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    try (ObjectInputStream in =
        new ClassLoaderObjectInputStream(loader, new ByteArrayInputStream(bytes))) {
      return type.cast(in.readObject());
    } catch (IOException | ClassNotFoundException e) {
      throw new IllegalStateException("The driver and the executors run different code.", e);
    }
  }
}
