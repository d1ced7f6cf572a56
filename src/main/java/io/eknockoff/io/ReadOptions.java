package io.eknockoff.io;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a user says about a file; null leaves it to be detected.
 *
 * @param skip lines to pass over before the table
 * @param memory the bytes that the cells may take
 */
@Internal
public record ReadOptions(
    @Nullable Character delimiter,
    @Nullable Character decimal,
    @Nullable Charset encoding,
    @Nullable Boolean header,
    int skip,
    @Nullable String sheet,
    long memory) {
  /** The flags that gave anything. */
  List<String> flags() {
    Object[] given = {sheet, delimiter, encoding, header, skip > 0 ? true : null, decimal};
    List<String> all =
        List.of("--sheet", "--delimiter", "--encoding", "--header", "--skip", "--decimal");
    return Indices.take(all, Indices.where(given.length, f -> given[f] != null));
  }

  /** For a plain table whose first line holds names. */
  public static ReadOptions withHeader() {
    return new ReadOptions(null, '.', null, true, 0, null, Runtime.getRuntime().maxMemory());
  }

  /** For a table whose first line holds values. */
  public static ReadOptions withoutHeader() {
    return new ReadOptions(null, null, null, false, 0, null, Runtime.getRuntime().maxMemory());
  }

  /** Detects everything. */
  public static ReadOptions detect() {
    return new ReadOptions(null, null, null, null, 0, null, Runtime.getRuntime().maxMemory());
  }
}
