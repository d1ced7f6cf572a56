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
 * @param field of a VCF's calls
 * @param memory the bytes of heap that the table and its analysis may take
 */
@Internal
public record ReadOptions(
    @Nullable Character delimiter,
    @Nullable Character decimal,
    @Nullable Charset encoding,
    @Nullable Boolean header,
    int skip,
    @Nullable String sheet,
    @Nullable String field,
    Wanted wanted,
    long memory) {
  /**
   * Columns that the user names, as lists for {@link Names}. The file need not have them.
   *
   * @param labels those whose numbers are names, so that 1.10 is not 1.1
   * @param inRows whether they are rows of the file
   */
  public record Wanted(List<String> targets, List<String> labels, boolean inRows) {
    /** None are named. */
    public static final Wanted NONE = new Wanted(List.of(), List.of(), false);
  }

  /** The flags that gave anything. */
  List<String> flags() {
    Object[] given = {sheet, delimiter, encoding, header, skip > 0 ? true : null, decimal, field};
    List<String> all =
        List.of(
            "--sheet",
            "--delimiter",
            "--encoding",
            "--header",
            "--skip",
            "--decimal",
            "--vcf-field");
    return Indices.take(all, Indices.where(given.length, f -> given[f] != null));
  }

  /** For a plain table whose first line holds names. */
  public static ReadOptions withHeader() {
    return plain('.', true, Runtime.getRuntime().maxMemory());
  }

  /** For a table whose first line holds values. */
  public static ReadOptions withoutHeader() {
    return plain(null, false, Runtime.getRuntime().maxMemory());
  }

  /** Detects everything. */
  public static ReadOptions detect() {
    return within(Runtime.getRuntime().maxMemory());
  }

  /** The same within so many bytes. */
  public static ReadOptions within(long memory) {
    return plain(null, null, memory);
  }

  private static ReadOptions plain(
      @Nullable Character decimal, @Nullable Boolean header, long memory) {
    return new ReadOptions(null, decimal, null, header, 0, null, null, Wanted.NONE, memory);
  }

  /** For another file of the same user, with its own layout. */
  public ReadOptions forAnother() {
    return new ReadOptions(
        null,
        decimal,
        encoding,
        null,
        0,
        null,
        null,
        new Wanted(wanted.targets, wanted.labels, false),
        memory);
  }
}
