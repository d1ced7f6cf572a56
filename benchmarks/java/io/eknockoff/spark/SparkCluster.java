package io.eknockoff.spark;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.Selection;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Features;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import org.apache.spark.ExecutorLostFailure;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import scala.Tuple2;

/**
 * The driver of {@code benchmarks/spark-cluster}. It prints its figure last, and exits with 0 only
 * if all holds.
 */
public final class SparkCluster {
  private static final int WIDTH = 60;
  private static final int SAMPLE = 20_000;
  private static final int SMALL = 100_000;
  private static final int LARGE = 1_500_000;
  private static final ErrorRate RATE = ErrorRate.kFwer(1, 0.001);

  private SparkCluster() {}

  /** Row i of the table: correlated features, and then a response to the first ten. */
  private static double[] row(long index) {
    SplittableRandom random = new SplittableRandom(Run.mix(7, index));
    double[] row = new double[WIDTH + 1];
    row[WIDTH] = random.nextGaussian();
    for (int j = 0; j < WIDTH; j++) {
      row[j] =
          j == 0
              ? random.nextGaussian()
              : 0.5 * row[j - 1] + Math.sqrt(0.75) * random.nextGaussian();
      row[WIDTH] += j < 10 ? 0.1 * row[j] : 0;
    }
    return row;
  }

  /** The same split and draws, with no Spark job. */
  static Evidence inOneProcess(
      EKnockoff settings, List<String> names, List<double[]> rows, int sampleRows) {
    List<Tuple2<Long, double[]>> ordered =
        rows.stream()
            .map(row -> new Tuple2<>(RowIdentity.of(row), row))
            .sorted(
                Comparator.comparingLong(row -> RowIdentity.key(settings.run().seed(), row._1())))
            .toList();
    return new Distributed(settings, names, "label", null, List.of(), sampleRows, false)
        .analyze(
            ordered.subList(0, sampleRows).stream().map(Tuple2::_2).toList(),
            (engine, encoding) ->
                Scoring.tally(
                    ordered.subList(sampleRows, ordered.size()).iterator(), engine, encoding));
  }

  private static org.apache.spark.sql.Dataset<Row> table(SparkSession spark, long rows, int parts) {
    return spark.createDataFrame(
        spark
            .range(0, rows, 1, parts)
            .javaRDD()
            .map(SparkCluster::row)
            .map(row -> RowFactory.create(new DenseVector(Arrays.copyOf(row, WIDTH)), row[WIDTH])),
        new StructType().add("features", SQLDataTypes.VectorType()).add("label", "double"));
  }

  private static boolean same(Evidence a, Evidence b) {
    return a.select(RATE).names().equals(b.select(RATE).names())
        && a.features().stream()
            .allMatch(
                feature ->
                    Math.abs(feature.statistic() - b.feature(feature.name()).statistic()) < 1e-3);
  }

  /**
   * The arguments are the process id of a worker, whose executor is ended while it scores, and a
   * folder for a Parquet file.
   */
  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().appName("eknockoff cluster check").getOrCreate();
    KnockoffSelector selector = new KnockoffSelector().setSampleRows(SAMPLE).setErrorRate(RATE);
    Evidence alone =
        inOneProcess(
            EKnockoff.withDefaults(),
            Features.defaultNames(WIDTH),
            LongStream.range(0, SMALL).mapToObj(SparkCluster::row).toList(),
            SAMPLE);
    boolean equal = same(selector.fit(table(spark, SMALL, 6)).evidence(), alone);
    System.out.println("equal to one process: " + equal);

    Saboteur saboteur = new Saboteur(ProcessHandle.of(Long.parseLong(args[0])).orElseThrow());
    spark.sparkContext().addSparkListener(saboteur);
    boolean survived =
        same(selector.fit(table(spark, SMALL, 24)).evidence(), alone) && saboteur.lost.get();
    spark.sparkContext().removeSparkListener(saboteur);
    System.out.println("equal after an executor was ended while scoring: " + survived);

    long start = System.nanoTime();
    Selection large = selector.fit(table(spark, LARGE, 16)).selection();
    double seconds = (System.nanoTime() - start) / 1e9;
    double bytes = 8.0 * LARGE * (WIDTH + 1);
    boolean through =
        bytes > Runtime.getRuntime().maxMemory() && large.names().equals(Features.defaultNames(10));
    spark
        .createDataFrame(
            spark
                .range(0, SMALL / 10, 1, 2)
                .javaRDD()
                .map(index -> RowFactory.create(Arrays.stream(row(index)).boxed().toArray())),
            StructType.fromDDL(
                String.join(" double, ", Features.defaultNames(WIDTH)) + " double, y double"))
        .write()
        .parquet(args[1]);
    spark.stop();
    System.out.println(
        Text.format(
            "%,d rows (%s; driver heap %s) in %.0f s, %,.0f rows a second; exactly the ten true features: %b",
            LARGE,
            Text.bytes(bytes),
            Text.bytes(Runtime.getRuntime().maxMemory()),
            seconds,
            LARGE / seconds,
            through));
    System.exit(equal && survived && through ? 0 : 1);
  }

  /** Ends a worker's executor once the first scoring task is done. */
  private static final class Saboteur extends SparkListener {
    final AtomicBoolean lost = new AtomicBoolean();
    private final AtomicBoolean armed = new AtomicBoolean();
    private final ProcessHandle worker;

    Saboteur(ProcessHandle worker) {
      this.worker = worker;
    }

    @Override
    public void onJobStart(SparkListenerJobStart job) {
      armed.set(Scoring.JOB.equals(job.properties().getProperty("spark.job.description")));
    }

    @Override
    public void onTaskEnd(SparkListenerTaskEnd task) {
      lost.compareAndSet(false, task.reason() instanceof ExecutorLostFailure);
      if (armed.getAndSet(false)) {
        worker.children().forEach(ProcessHandle::destroyForcibly);
      }
    }
  }
}
