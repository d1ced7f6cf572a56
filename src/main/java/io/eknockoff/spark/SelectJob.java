package io.eknockoff.spark;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.command.Commands;
import io.eknockoff.command.MethodOptions;
import io.eknockoff.command.OutputOptions;
import io.eknockoff.command.RateOptions;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.data.Task;
import io.eknockoff.io.Names;
import io.eknockoff.report.Format;
import io.eknockoff.report.Result;
import io.eknockoff.runtime.Choices;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Require;
import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.spark.api.java.function.PairFunction;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.NumericType;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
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
  @Spec private CommandSpec spec;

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
      names = "--cluster",
      paramLabel = "NAME",
      description = "Rows with the same value belong together: a subject, a site, a family.")
  private @Nullable String cluster;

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

  @Mixin private RateOptions rates;
  @Mixin private MethodOptions methods;
  @Mixin private OutputOptions output;

  SelectJob() {}

  /** Runs the job, and exits as the command line does. */
  public static void main(String[] args) {
    Runnable stop =
        () ->
            Optional.ofNullable(
                    SparkSession.getDefaultSession().<SparkSession>getOrElse(() -> null))
                .ifPresent(SparkSession::stop);
    Commands.exit(new CommandLine(new SelectJob()), stop, args);
  }

  @Override
  public Integer call() throws IOException {
    if (methods.hasMatrix()) {
      throw new InputException("--covariance and --knockoffs do not apply to a job on Spark.");
    }
    EKnockoff settings = methods.apply(EKnockoff.withDefaults());
    settings.check(rates.rate());
    settings.inPortions();
    Require.atLeast("--sample-rows", sampleRows, Split.LEAST_ROWS);
    Stream<Path> local =
        path.contains("://") || path.contains("*") ? Stream.empty() : Stream.of(Path.of(path));
    output.check(Stream.concat(methods.files().stream(), local).toList());
    Result result = new Result(analyze(settings).select(rates.rate()), List.of());
    Commands.note(spec, result.warnings());
    output.write(spec, out -> Format.JSON.write(out, List.of(result)));
    return 0;
  }

  private Evidence analyze(EKnockoff settings) {
    Task kind = task == null ? null : Choices.of("--task", task, Task.class);
    Dataset<Row> table = read();
    List<String> all = List.of(table.columns());
    Names lookup = new Names(all);
    int response = lookup.one(target);
    int key = id == null ? -1 : lookup.one(id);
    int group = cluster == null ? -1 : lookup.one(cluster);
    int[] others =
        Indices.union(
            lookup.all(excluded), IntStream.of(response, key, group).filter(j -> j >= 0).toArray());
    int[] features = Indices.minus(Indices.range(all.size()), others);
    List<String> names = Indices.take(all, features);
    String label = all.get(response);
    List<String> labels = labels(table, label, kind);
    PairFunction<Row, Long, double[]> keyed =
        row -> {
          double[] x = new double[features.length + (group < 0 ? 1 : 2)];
          if (group >= 0) {
            if (row.isNullAt(group)) {
              throw new InputException(
                  "A row has no cluster; drop such rows first, or give each its own.");
            }
            x[features.length + 1] = RowIdentity.ofCluster(row.get(group).toString());
          }
          for (int j = 0; j < features.length; j++) {
            x[j] = number(row.get(features[j]), names.get(j));
          }
          x[features.length] =
              labels.isEmpty() || row.isNullAt(response)
                  ? number(row.get(response), label)
                  : Collections.binarySearch(labels, row.get(response).toString());
          return new Tuple2<>(
              key < 0 ? RowIdentity.of(x) : RowIdentity.of(String.valueOf(row.get(key))), x);
        };
    return new Distributed(settings, names, label, kind, labels, sampleRows, group >= 0)
        .analyze(table.javaRDD().mapToPair(keyed), key >= 0);
  }

  private Dataset<Row> read() {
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
  private static List<String> labels(Dataset<Row> table, String label, @Nullable Task kind) {
    if (table.schema().apply(label).dataType() instanceof NumericType) {
      return List.of();
    }
    List<Row> found =
        table
            .select(Frames.column(label))
            .na()
            .drop()
            .distinct()
            .takeAsList(Target.MOST_CLASSES + 1);
    List<String> labels = found.stream().map(row -> row.get(0).toString()).sorted().toList();
    if (labels.size() > Target.MOST_CLASSES || (kind != null && kind != Task.CLASSIFICATION)) {
      throw new InputException(
          "Target '%s' must hold only numbers, or at most %d classes.", label, Target.MOST_CLASSES);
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
