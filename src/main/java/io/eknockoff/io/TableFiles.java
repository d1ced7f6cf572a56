package io.eknockoff.io;

import io.eknockoff.io.excel.Workbook;
import io.eknockoff.io.numpy.FrameFormat;
import io.eknockoff.io.numpy.NumpyFormat;
import io.eknockoff.io.parquet.ParquetFormat;
import io.eknockoff.io.plink.PlinkBinary;
import io.eknockoff.io.sas.SasFormat;
import io.eknockoff.io.text.TextFormat;
import io.eknockoff.io.vcf.VcfFormat;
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
import org.apache.commons.io.input.CloseShieldInputStream;

/** Opens a table, whose format is told by its first bytes and not by its name. */
@Internal
public final class TableFiles {
  /** The first that recognises a file reads it. */
  private static final List<TableFormat> FORMATS =
      List.of(
          new Workbook(),
          new NumpyFormat(),
          new FrameFormat(),
          new PlinkBinary(),
          new ParquetFormat(),
          new SasFormat(),
          new VcfFormat(),
          new TextFormat());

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
      throw new InputException(
          "'%s' is a folder, not a table; if it holds the parts of one, save them as a single file.",
          file);
    }
    try (InputStream raw = open(file);
        Source source = new Source(file, raw, listener)) {
      String start = Source.start(source.bytes());
      ForeignFormats.refuse(source.name(), start);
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
