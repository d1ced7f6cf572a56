package io.eknockoff.io;

import io.eknockoff.runtime.Internal;
import java.io.IOException;
import java.util.Set;

/** One kind of file. */
@Internal
public interface TableFormat {
  /** Whether a file that starts with these bytes, in hexadecimal, is of this kind. */
  boolean recognises(String start);

  /** The flags of {@link ReadOptions} that apply to it. */
  default Set<String> flags() {
    return Set.of();
  }

  /** Reads the table. */
  Table read(Source source, ReadOptions options) throws IOException;

  /** Whether its numbers can stay in the file, so that no file is too large. */
  default boolean isMapped() {
    return false;
  }
}
