package io.eknockoff.spark;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.data.Encoding;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Tallies;
import io.eknockoff.method.Staged;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.LongStream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Fits on a seeded sample on the driver, scores every other row on the executors, and adds the
 * tallies.
 *
 * @param classes whether the target's numbers are class codes; null to take two values as classes
 * @param labels the classes' names by code, where they have any
 */
record Distributed(
    EKnockoff settings,
    List<String> names,
    String target,
    @Nullable Boolean classes,
    List<String> labels,
    int sampleRows) {
  private static final int PORTION_VALUES = 1 << 20;

  /** The description of the Spark job that scores the rows. */
  static final String SCORING = "eknockoff: scoring";

  /**
   * The evidence from rows that hold their features and then their target.
   *
   * @param named whether the keys come from an identifier, which must be unique, and not from the
   *     contents
   */
  Evidence analyze(JavaPairRDD<Long, double[]> given, boolean named) {
    Staged.check(settings.settings());
    try {
      JavaPairRDD<Long, double[]> rows = distinct(given, named);
      long seed = settings.run().seed();
      long count = rows.count();
      int size = (int) Math.min(sampleRows, count / 2);
      if (size < 10) {
        throw new InputException(
            "There are only %d rows; a job on Spark needs at least 20.", count);
      }
      settings
          .run()
          .requireMemory(
              32.0 * size * names.size(),
              Text.format("A sample of %,d rows by %,d features", size, names.size()),
              "give the driver more memory or ask for fewer sample rows");
      long cut = rows.map(row -> RowIdentity.key(seed, row._1())).takeOrdered(size).get(size - 1);
      List<double[]> sample =
          rows.filter(row -> RowIdentity.key(seed, row._1()) <= cut).collect().stream()
              .sorted(Comparator.comparingLong(row -> RowIdentity.key(seed, row._1())))
              .map(Tuple2::_2)
              .toList();
      JavaPairRDD<Long, double[]> rest =
          settings.settings().learner().isTrained()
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

  /** The same steps with any way of scoring the other rows. */
  Evidence analyze(List<double[]> sample, BiFunction<Engine, Encoding, Tallies> scorer) {
    Features features = Encoding.features(sample, names);
    double[] y = sample.stream().mapToDouble(row -> row[names.size()]).toArray();
    Target response =
        !labels.isEmpty()
            ? Target.coded(target, Target.numeric(target, y).values(), labels)
            : classes == null
                ? Target.of(target, y)
                : classes ? Target.classes(target, y) : Target.numeric(target, y);
    return settings.within(
        features,
        context -> {
          Staged staged = new Staged(context, response, settings.run());
          return settings.evidence(
              context,
              response,
              staged.conclude(
                  scorer.apply(
                      staged.engine(),
                      Encoding.of(
                          io.eknockoff.data.Dataset.of(features, response), !labels.isEmpty()))));
        });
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
        .flatMapToPair(
            entry ->
                LongStream.range(0, entry._2()._2())
                    .mapToObj(
                        copy ->
                            new Tuple2<>(
                                copy == 0 ? entry._1() : Long.valueOf(Run.mix(entry._1(), copy)),
                                entry._2()._1()))
                    .iterator());
  }

  private record Models(Engine engine, Encoding encoding) implements Serializable {}

  private static Tallies score(JavaPairRDD<Long, double[]> rows, Engine engine, Encoding encoding) {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(rows.context());
    // As bytes, so that Spark's choice of serialiser does not matter.
    Broadcast<byte[]> shipped = context.broadcast(pack(new Models(engine, encoding)));
    String description = context.getLocalProperty("spark.job.description");
    context.setJobDescription(SCORING);
    try {
      return unpack(
          Tallies.class,
          rows.mapPartitions(
                  part -> {
                    Models models = unpack(Models.class, shipped.value());
                    return List.of(pack(tally(part, models.engine, models.encoding))).iterator();
                  })
              .treeReduce((a, b) -> pack(unpack(Tallies.class, a).plus(unpack(Tallies.class, b)))));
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
      total =
          total.plus(
              run.confined(
                  () ->
                      engine.tally(
                          encoding.rows(
                              portion.stream().map(Tuple2::_2).toList(),
                              portion.stream().mapToLong(Tuple2::_1).toArray()),
                          run)));
    }
    return total;
  }

  private static byte[] pack(Serializable value) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(value);
    } catch (IOException e) {
      throw new InputException(
          "Your model, loss and feature model must be Serializable to reach the executors: %s.", e);
    }
    return bytes.toByteArray();
  }

  private static <T> T unpack(Class<T> type, byte[] bytes) throws UncheckedIOException {
    try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
      return type.cast(in.readObject());
    } catch (IOException | ClassNotFoundException e) {
      throw new IllegalStateException("The driver and the executors run different code.", e);
    }
  }
}
