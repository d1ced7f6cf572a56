package io.eknockoff.io;

import io.eknockoff.io.excel.Workbook;
import io.eknockoff.io.numpy.NumpyFormat;
import io.eknockoff.io.plink.PlinkBinary;
import io.eknockoff.io.text.TextFormat;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.ProgressListener;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.input.CloseShieldInputStream;

/** Opens a table, whose format is told by its first bytes and not by its name. */
@Internal
public final class TableFiles {
  /** The first that recognises a file reads it. */
  private static final List<TableFormat> FORMATS =
      List.of(new Workbook(), new NumpyFormat(), new PlinkBinary(), new TextFormat());

  private static final Map<String, String> UNREADABLE =
      Map.of(
          "d0cf11e0", "an old or encrypted Excel file; save it as .xlsx or CSV",
          "50415231", "a Parquet file; export it as CSV",
          "425a68", "compressed with bzip2; unpack it or use gzip",
          "fd377a58", "compressed with xz; unpack it or use gzip",
          "28b52ffd", "compressed with zstd; unpack it or use gzip",
          "6c1b00", "a sample-major PLINK file; rewrite it with plink --make-bed",
          "25504446", "a PDF file, not a table");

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
    if (Files.isDirectory(file)) {
      throw new InputException("'%s' is a folder, not a table.", file);
    }
    try (InputStream raw = open(file);
        Source source = new Source(file, raw, listener)) {
      String start = Source.start(source.bytes());
      for (Map.Entry<String, String> other : UNREADABLE.entrySet()) {
        if (start.startsWith(other.getKey())) {
          throw new InputException("%s is %s.", source.name(), other.getValue());
        }
      }
      TableFormat format =
          FORMATS.stream().filter(one -> one.recognises(start)).findFirst().orElseThrow();
      for (String flag : options.flags()) {
        if (!format.flags().contains(flag)) {
          throw new InputException("%s does not apply to the format of %s.", flag, source.name());
        }
      }
      if (!format.isMapped()) {
        source.checkSize();
      }
      return format.read(source, options);
    } catch (IOException | UncheckedIOException e) {
      throw WholeFile.failure("read", file, e);
    }
  }

  private static InputStream open(Path file) throws IOException {
    // A channel's stream cannot read a named pipe.
    boolean pipe = Files.exists(file) && !Files.isRegularFile(file);
    return Source.isPiped(file)
        ? CloseShieldInputStream.wrap(System.in)
        : pipe ? new FileInputStream(file.toFile()) : Files.newInputStream(file);
  }
}
