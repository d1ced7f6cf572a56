package io.eknockoff.spark;

import io.eknockoff.data.Encoding;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Tallies;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.apache.commons.io.input.ClassLoaderObjectInputStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.SerializationException;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import scala.Tuple2;

/** Scores rows on the executors, and adds the tallies. */
final class Scoring {
  /** The description of the Spark job. */
  static final String JOB = "eknockoff: scoring";

  private static final int PORTION_VALUES = 1 << 20; // 8 MB that a task scores at a time

  private Scoring() {}

  private record Models(Engine engine, Encoding encoding) implements Serializable {}

  /** Where rows have clusters, those of one must be together in one partition. */
  static Tallies of(JavaPairRDD<Long, double[]> rows, Engine engine, Encoding encoding) {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(rows.context());
    // As bytes, so that Spark's choice of serialiser does not matter.
    Broadcast<byte[]> shipped = context.broadcast(pack(new Models(engine, encoding)));
    String description = context.getLocalProperty("spark.job.description");
    context.setJobDescription(JOB);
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
    return tally(rows, engine, encoding, Math.max(1, PORTION_VALUES / encoding.columns().size()));
  }

  static Tallies tally(
      Iterator<Tuple2<Long, double[]>> rows, Engine engine, Encoding encoding, int most) {
    Run run = Run.seeded(0).nested();
    Function<List<Tuple2<Long, double[]>>, Tallies> score =
        some -> {
          long[] ids = some.stream().mapToLong(Tuple2::_1).toArray();
          List<double[]> values = some.stream().map(Tuple2::_2).toList();
          return some.isEmpty()
              ? Tallies.NONE
              : run.confined(() -> engine.tally(encoding.rows(values, ids), run));
        };
    Tallies total = Tallies.NONE;
    // The part that is scored so far of a portion's last cluster, which the next portion may go on
    // with.
    Tallies open = Tallies.NONE;
    double cluster = Double.NaN;
    while (rows.hasNext()) {
      List<Tuple2<Long, double[]>> portion = new ArrayList<>();
      while (rows.hasNext() && portion.size() < most) {
        portion.add(rows.next());
      }
      if (!encoding.clustered()) {
        total = total.plus(score.apply(portion));
        continue;
      }
      double[] clusters = portion.stream().mapToDouble(row -> Encoding.cluster(row._2())).toArray();
      int from = ArrayUtils.lastIndexOf(clusters, cluster) + 1;
      open = open.plus(score.apply(portion.subList(0, from)));
      if (from < clusters.length) {
        cluster = clusters[clusters.length - 1];
        int to = ArrayUtils.indexOf(clusters, cluster);
        total = total.plus(open.asOne()).plus(score.apply(portion.subList(from, to)));
        open = score.apply(portion.subList(to, clusters.length));
      }
    }
    return total.plus(open.asOne());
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
