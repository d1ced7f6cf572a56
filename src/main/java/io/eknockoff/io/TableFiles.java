package io.eknockoff.io;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.ProgressListener;
import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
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
          "6c1b00",
          "a sample-major PLINK file; rewrite it with plink --make-bed",
          "25504446",
          "a PDF file, not a table");

  private TableFiles() {}

  /** The files that make up a table. */
  public static List<Path> parts(Path file) {
    return List.of(file, PlinkBinary.beside(file, ".bim"), PlinkBinary.beside(file, ".fam"));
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
      BoundedInputStream stored = BoundedInputStream.builder().setInputStream(raw).get();
      InputStream buffered = new BufferedInputStream(stored);
      boolean packed = start(buffered).startsWith("1f8b");
      DoubleSupplier shareRead =
          () -> size == 0 ? 1 : Math.min(1, (stored.getCount() + 1.0) / size);
      InputStream in =
          guarded(
              packed
                  ? GzipCompressorInputStream.builder()
                      .setInputStream(buffered)
                      .setDecompressConcatenated(true)
                      .get()
                  : buffered,
              expanded -> {
                Limits.checkBytes(source, expanded, stored.getCount());
                listener.onProgress("Reading", size == 0 ? 0 : stored.getCount(), size);
              });
      String start = start(in);
      UNREADABLE.forEach(
          (magic, what) -> {
            if (start.startsWith(magic)) {
              throw new InputException("%s is %s.", source, what);
            }
          });
      boolean workbook = start.startsWith("504b0304");
      boolean binary = start.equals("934e554d5059") || start.startsWith("6c1b01");
      checkOptions(source, options, workbook, binary);
      if (!workbook && !binary) {
        return DelimitedText.read(in, source, options, shareRead);
      }
      if (start.startsWith("6c1b01")) {
        return PlinkBinary.read(file, source, options.memory());
      }
      Path seekable = size > 0 && !packed ? file : spooled(in);
      return workbook
          ? Workbook.read(seekable, source, options)
          : NumpyArray.read(seekable, source, options.memory());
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

  private static void checkOptions(
      String source, ReadOptions options, boolean workbook, boolean binary) {
    String flag =
        options.sheet() != null && !workbook
            ? "--sheet"
            : (workbook || binary) && options.delimiter() != null
                ? "--delimiter"
                : (workbook || binary) && options.encoding() != null
                    ? "--encoding"
                    : binary && options.header() != null
                        ? "--header"
                        : binary && options.skip() > 0
                            ? "--skip"
                            : binary && options.decimal() != null ? "--decimal" : "";
    if (!flag.isEmpty()) {
      throw new InputException("%s does not apply to the format of %s.", flag, source);
    }
  }

  private static Path spooled(InputStream in) throws IOException {
    Path copy = Files.createTempFile("eknockoff", null);
    copy.toFile().deleteOnExit();
    try (OutputStream out = Files.newOutputStream(copy)) {
      in.transferTo(out);
    }
    return copy;
  }

  /** A stream that reports how much it has given. */
  private static InputStream guarded(InputStream plain, LongConsumer onRead) {
    return new BufferedInputStream(
        new ProxyInputStream(plain) {
          private long expanded;

          @Override
          protected void afterRead(int count) {
            expanded += Math.max(0, count);
            onRead.accept(expanded);
          }
        });
  }
}
