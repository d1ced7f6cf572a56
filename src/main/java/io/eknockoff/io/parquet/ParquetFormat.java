package io.eknockoff.io.parquet;

import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Source;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFormat;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;

/** Apache Parquet, which DuckDB reads. That library is loaded only for such a file. */
@Internal
public final class ParquetFormat implements TableFormat {
  @Override
  public boolean recognises(String start) {
    // A header may start with the gene PAR1, but no text has the byte that opens a page.
    return start.matches("50415231(15|[01][^9ad]).*");
  }

  @Override
  public Set<String> flags() {
    return Set.of("--decimal");
  }

  @Override
  public Table read(Source source, ReadOptions options) throws IOException {
    // DuckDB takes these characters in a path for a pattern.
    boolean plain = StringUtils.containsNone(source.file().toAbsolutePath().toString(), "*?[");
    Path file = (plain ? source.seekable() : source.copied()).toAbsolutePath();
    try {
      return ParquetQuery.read(file, source, options);
    } catch (LinkageError e) {
      throw new InputException(
          "%s is a Parquet file, but the library org.duckdb:duckdb_jdbc cannot be loaded here; export the table as CSV.",
          source.name());
    }
  }
}
