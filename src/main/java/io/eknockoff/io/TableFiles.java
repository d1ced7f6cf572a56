package io.eknockoff.io;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.ProgressListener;
import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.apache.commons.io.input.ProxyInputStream;

/** Opens a table, whose format is told by its first bytes and not by its name. */
@Internal
public final class TableFiles {
  private static final Map<String, String> UNREADABLE =
      Map.of(
          "d0cf11e0",
          "an old or encrypted Excel file; save it as .xlsx or CSV",
          "50415231",
          "a Parquet file; export it as CSV",
          "425a68",
          "compressed with bzip2; unpack it or use gzip",
          "fd377a58",
          "compressed with xz; unpack it or use gzip",
          "28b52ffd",
          "compressed with zstd; unpack it or use gzip",
          "25504446",
          "a PDF file, not a table");

  private TableFiles() {}

  /** The files that make up a table. */
  public static List<Path> parts(Path file) {
    return List.of(file);
  }

  /** Reads a file, or standard input for "-". */
  public static Table read(Path file, ReadOptions options) {
    return read(file, options, (stage, done, total) -> {});
  }

  /** The same, with progress. */
  public static Table read(Path file, ReadOptions options, ProgressListener listener) {
    boolean piped = file.toString().equals("-");
    String source = piped ? "Standard input" : "'" + file + "'";
    if (Files.isDirectory(file)) {
      throw new InputException("%s is a folder, not a table.", source);
    }
    try (InputStream raw = piped ? CloseShieldInputStream.wrap(System.in) : open(file)) {
      long size = !piped && Files.isRegularFile(file) ? Files.size(file) : 0;
      Limits.checkBytes(source, size, size);
      InputStream in =
          unpacked(raw, source, done -> listener.onProgress("Reading", size == 0 ? 0 : done, size));
      String start = start(in);
      UNREADABLE.forEach(
          (magic, what) -> {
            if (start.startsWith(magic)) {
              throw new InputException("%s is %s.", source, what);
            }
          });
      return DelimitedText.read(in, source, options);
    } catch (IOException | UncheckedIOException e) {
      throw WholeFile.failure("read", file, e);
    }
  }

  private static InputStream open(Path file) throws IOException {
    // A channel's stream cannot read a named pipe.
    return Files.exists(file) && !Files.isRegularFile(file)
        ? new FileInputStream(file.toFile())
        : Files.newInputStream(file);
  }

  private static String start(InputStream in) throws IOException {
    in.mark(6);
    String hex = HexFormat.of().formatHex(in.readNBytes(6));
    in.reset();
    return hex;
  }

  private static InputStream unpacked(InputStream raw, String source, LongConsumer progress)
      throws IOException {
    BoundedInputStream stored = BoundedInputStream.builder().setInputStream(raw).get();
    InputStream in = new BufferedInputStream(stored);
    InputStream plain =
        start(in).startsWith("1f8b")
            ? GzipCompressorInputStream.builder()
                .setInputStream(in)
                .setDecompressConcatenated(true)
                .get()
            : in;
    return new BufferedInputStream(
        new ProxyInputStream(plain) {
          private long expanded;

          @Override
          protected void afterRead(int count) {
            expanded += Math.max(0, count);
            Limits.checkBytes(source, expanded, stored.getCount());
            progress.accept(stored.getCount());
          }
        });
  }
}
