package io.eknockoff.io.parquet;

import io.eknockoff.io.Grid;
import io.eknockoff.io.Limits;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Source;
import io.eknockoff.io.Table;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.duckdb.DuckDBChunkedResult;
import org.duckdb.DuckDBDataChunkReader;
import org.duckdb.DuckDBDriver;
import org.duckdb.DuckDBPreparedStatement;
import org.duckdb.DuckDBReadableVector;

/**
 * Reads one Parquet file through a database in memory, which may touch no other file and fetches no
 * extension. No text of the user's is part of a query: the path is a parameter, and columns go by
 * their numbers.
 */
final class ParquetQuery {
  private static final String SCAN = "read_parquet(?, hive_partitioning = false)";

  private final Connection database;
  private final Path file;

  /** How a column's values come. */
  private enum Kind {
    NUMBER("DOUBLE"),
    WHOLE("BIGINT"),
    TEXT("VARCHAR"),
    NESTED("");

    private final String type;

    Kind(String type) {
      this.type = type;
    }

    static Kind of(String type) {
      if (type.matches("(?s).*]|(STRUCT|MAP|UNION|GEOMETRY).*|VARIANT")) {
        return NESTED;
      }
      return type.matches("U?(TINYINT|SMALLINT|INTEGER)|FLOAT|DOUBLE|DECIMAL\\(\\d+,[1-9].*")
          ? NUMBER
          : type.equals("BIGINT") ? WHOLE : TEXT;
    }
  }

  private ParquetQuery(Connection database, Path file) {
    this.database = database;
    this.file = file;
  }

  static Table read(Path file, Source source, ReadOptions options) throws IOException {
    Properties settings = new Properties();
    settings.putAll(
        Map.of(
            "autoinstall_known_extensions",
            "false",
            "autoload_known_extensions",
            "false",
            "temp_directory",
            "",
            "threads",
            "1",
            "memory_limit",
            options.memory() + "B",
            DuckDBDriver.JDBC_STREAM_RESULTS,
            "true"));
    try (Connection database = new DuckDBDriver().connect("jdbc:duckdb:", settings)) {
      return new ParquetQuery(database, file).table(source.name(), options);
    } catch (InputException | CancellationException e) {
      throw e;
    } catch (SQLException | RuntimeException e) {
      throw String.valueOf(e.getMessage()).contains("Out of Memory")
          ? new InputException(
              "%s has row groups that do not fit into memory; allow twice as much with --memory, or save it with smaller ones.",
              source.name())
          : new InputException(
              "%s is a damaged or encrypted Parquet file, or one that was cut short.",
              source.name());
    }
  }

  private PreparedStatement prepare(String query) throws SQLException {
    PreparedStatement statement = database.prepareStatement(query);
    statement.setString(1, file.toString());
    return statement;
  }

  /** One column of a small answer. */
  private List<String> ask(String query, int column) throws SQLException {
    List<String> answer = new ArrayList<>();
    try (PreparedStatement statement = prepare(query);
        ResultSet rows = statement.executeQuery()) {
      while (rows.next()) {
        answer.add(rows.getString(column));
      }
    }
    return answer;
  }

  private void confine() throws SQLException {
    try (PreparedStatement path = prepare("SET allowed_paths = [?]");
        Statement rest = database.createStatement()) {
      path.execute();
      rest.execute("SET enable_external_access = false");
      rest.execute("SET parquet_metadata_cache = true");
      rest.execute("SET enable_external_file_cache = false");
    }
  }

  /** The file's own names, since DuckDB changes those that differ only in case. */
  private List<String> names() throws SQLException {
    List<String> names = new ArrayList<>();
    try (PreparedStatement statement =
            prepare("SELECT name, num_children FROM parquet_schema(?) OFFSET 1");
        ResultSet nodes = statement.executeQuery()) {
      for (long within = 0; nodes.next(); within = Math.max(0, within - 1) + nodes.getLong(2)) {
        if (within == 0) {
          names.add(nodes.getString(1).strip());
        }
      }
    }
    return names;
  }

  private Table table(String source, ReadOptions options) throws SQLException, IOException {
    confine();
    List<String> names = names();
    long rows = Long.parseLong(ask("SELECT sum(num_rows) FROM parquet_file_metadata(?)", 1).get(0));
    Limits.checkCells(source, (double) rows * names.size(), Files.size(file));
    List<Kind> all = ask("DESCRIBE FROM " + SCAN, 2).stream().map(Kind::of).toList();
    int[] plain = Indices.where(all.size(), j -> all.get(j) != Kind.NESTED);
    if (plain.length == 0) {
      throw new InputException(
          "%s holds only lists or records; give each value a column of its own.", source);
    }
    List<Kind> kinds = Indices.take(all, plain);
    Grid grid =
        Grid.of(
            source, options, Indices.take(names, plain), j -> kinds.get(j) != Kind.NUMBER, rows);
    Text.naming(
            "Set aside because they hold lists or records",
            Indices.take(names, Indices.minus(Indices.range(all.size()), plain)))
        .forEach(grid::note);
    String columns =
        Arrays.stream(plain)
            .mapToObj(j -> "#" + (j + 1) + "::" + all.get(j).type)
            .collect(Collectors.joining(","));
    long row = 0;
    try (PreparedStatement statement = prepare("SELECT " + columns + " FROM " + SCAN);
        DuckDBChunkedResult result = statement.unwrap(DuckDBPreparedStatement.class).query()) {
      while (result.nextChunk()) {
        DuckDBDataChunkReader chunk = result.chunk();
        List<DuckDBReadableVector> vectors =
            IntStream.range(0, plain.length).mapToObj(chunk::vector).toList();
        for (int i = 0; i < chunk.rowCount(); i++) {
          add(vectors, kinds, i, grid);
          grid.endLine(++row);
        }
      }
    }
    if (row != rows) {
      throw new SQLException("Rows are lacking");
    }
    return grid.finish();
  }

  private static void add(
      List<DuckDBReadableVector> vectors, List<Kind> kinds, int row, Grid grid) {
    for (int j = 0; j < vectors.size(); j++) {
      DuckDBReadableVector vector = vectors.get(j);
      if (vector.isNull(row)) {
        grid.number(Double.NaN);
      } else if (kinds.get(j) == Kind.NUMBER) {
        grid.number(vector.getDouble(row));
      } else if (kinds.get(j) == Kind.TEXT) {
        grid.cell(vector.getString(row));
      } else if (Math.abs((double) vector.getLong(row)) < 0x1p53) {
        grid.number((double) vector.getLong(row));
      } else {
        grid.cell(Long.toString(vector.getLong(row)));
      }
    }
  }
}
