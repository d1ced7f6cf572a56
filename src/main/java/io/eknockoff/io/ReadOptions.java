package io.eknockoff.io;

import io.eknockoff.runtime.Internal;
import java.nio.charset.Charset;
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
  /** Detects everything. */
  public static ReadOptions detect() {
    return new ReadOptions(null, null, null, null, 0, null, Runtime.getRuntime().maxMemory());
  }
}
