package io.eknockoff.spark;

import io.eknockoff.EKnockoff;
import io.eknockoff.cli.JobOptions;
import io.eknockoff.cli.Main;
import io.eknockoff.data.Task;
import io.eknockoff.io.Names;
import io.eknockoff.method.Staged;
import io.eknockoff.runtime.Choices;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Require;
import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.NumericType;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import scala.Tuple2;

/**
 * The job for {@code spark-submit}: reads Parquet or CSV, and writes the command line's JSON on the
 * driver.
 */
@Command(
    name = "eknockoff-spark",
    mixinStandardHelpOptions = true,
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Select features from a table of numbers on Spark.")
public final class SelectJob implements Callable<Integer> {
  private static final int MOST_CLASSES = 100;

  @Parameters(
      paramLabel = "PATH",
      description = "Parquet, or CSV with a header if the name ends in .csv or .csv.gz.")
  private String path;

  @Option(
      names = "--target",
      required = true,
      paramLabel = "NAME",
      description = "The column to explain.")
  private String target = "";

  @Option(
      names = "--exclude",
      paramLabel = "NAME",
      description = "Columns to leave out: names, numbers, ranges or patterns.")
  private List<String> excluded = new ArrayList<>();

  @Option(
      names = "--id",
      paramLabel = "NAME",
      description = "A column of unique identifiers (default: rows are known by their contents).")
  private @Nullable String id;

  @Option(
      names = "--task",
      paramLabel = "TASK",
      description =
          "regression or classification (default: classification for text or two values).")
  private @Nullable String task;

  @Option(
      names = "--sample-rows",
      paramLabel = "N",
      description = "The most rows that the driver fits on (default: 50000).")
  private int sampleRows = KnockoffSelector.SAMPLE_ROWS;

  @Mixin private JobOptions options;

  SelectJob() {}

  /** Runs the job, and exits as the command line does. */
  public static void main(String[] args) {
    Main.exit(
        new SelectJob(),
        () ->
            SparkSession.getDefaultSession()
                .foreach(
                    session -> {
                      session.stop();
                      return session;
                    }),
        args);
  }

  @Override
  public Integer call() throws IOException {
    EKnockoff settings = options.settings();
    Staged.check(settings.settings());
    options.checkOutput(path);
    Boolean classes =
        task == null ? null : Choices.of("--task", task, Task.class) == Task.CLASSIFICATION;
    org.apache.spark.sql.Dataset<Row> table = read();
    List<String> all = List.of(table.columns());
    Names lookup = new Names(all);
    int response = lookup.one(target);
    int key = id == null ? -1 : lookup.one(id);
    int[] features =
        Indices.minus(
            Indices.range(all.size()),
            Indices.union(lookup.all(excluded), new int[] {response, key < 0 ? response : key}));
    List<String> names = Arrays.stream(features).mapToObj(all::get).toList();
    String label = all.get(response);
    List<String> labels = labels(table, label, classes);
    JavaPairRDD<Long, double[]> rows =
        table
            .javaRDD()
            .mapToPair(
                row -> {
                  double[] values = new double[features.length + 1];
                  for (int j = 0; j < features.length; j++) {
                    values[j] = number(row.get(features[j]), names.get(j));
                  }
                  values[features.length] =
                      labels.isEmpty() || row.isNullAt(response)
                          ? number(row.get(response), label)
                          : Collections.binarySearch(labels, row.get(response).toString());
                  return new Tuple2<>(
                      key < 0
                          ? RowIdentity.of(values)
                          : RowIdentity.of(String.valueOf(row.get(key))),
                      values);
                });
    options.write(
        new Distributed(
                settings,
                names,
                label,
                classes,
                labels,
                Require.atLeast("--sample-rows", sampleRows, 10))
            .analyze(rows, key >= 0));
    return 0;
  }

  private org.apache.spark.sql.Dataset<Row> read() {
    DataFrameReader reader = SparkSession.builder().appName("eknockoff").getOrCreate().read();
    try {
      return path.matches("(?i).*\\.csv(\\.gz)?/?")
          ? reader
              .option("header", true)
              .option("inferSchema", true)
              .option("escape", "\"")
              .option("mode", "FAILFAST")
              .csv(path)
          : reader.parquet(path);
    } catch (Exception e) {
      throw new InputException(
          "Cannot read '%s' as Parquet or CSV: %s",
          path, StringUtils.abbreviate(Text.oneLine(String.valueOf(e.getMessage())), 200));
    }
  }

  /** A text target's sorted labels; none for a numeric one. */
  private static List<String> labels(
      org.apache.spark.sql.Dataset<Row> table, String label, @Nullable Boolean classes) {
    if (table.schema().apply(label).dataType() instanceof NumericType) {
      return List.of();
    }
    List<String> labels =
        table
            .select(Frames.column(label))
            .na()
            .drop()
            .distinct()
            .takeAsList(MOST_CLASSES + 1)
            .stream()
            .map(row -> row.get(0).toString())
            .sorted()
            .toList();
    if (labels.size() > MOST_CLASSES || Boolean.FALSE.equals(classes)) {
      throw new InputException(
          "Target '%s' must hold only numbers, or at most %d classes.", label, MOST_CLASSES);
    }
    return labels;
  }

  private static double number(@Nullable Object cell, String column) {
    if (cell instanceof Boolean flag) {
      return flag ? 1 : 0;
    }
    if (cell instanceof Number value) {
      return value.doubleValue();
    }
    if (cell instanceof String text && NumberUtils.isParsable(text)) {
      return Double.parseDouble(text);
    }
    throw new InputException(
        "Column '%s' holds %s, but this job needs a number in every cell; impute, encode or exclude it.",
        column, cell == null ? "a missing value" : "'" + cell + "'");
  }
}
