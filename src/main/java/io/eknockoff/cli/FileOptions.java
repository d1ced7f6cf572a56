package io.eknockoff.cli;

import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFiles;
import io.eknockoff.prepare.Assembly;
import io.eknockoff.prepare.Problem;
import io.eknockoff.prepare.Roles;
import io.eknockoff.runtime.Choices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Require;
import io.eknockoff.runtime.Run;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The flags that say where the data are and how they are saved. */
final class FileOptions {
  /** The decimal marks. */
  enum Decimal {
    POINT,
    COMMA
  }

  private static final Map<String, Character> DELIMITERS =
      Map.of("comma", ',', "semicolon", ';', "tab", '\t', "\\t", '\t', "space", ' ', "pipe", '|');

  @Parameters(
      paramLabel = "FILE",
      description =
          "The table: delimited text, also gzipped, .xlsx, Parquet, SAS, .npy, VCF, PLINK .raw or .bed; - for standard input.")
  private Path file;

  @Option(
      names = "--target-file",
      paramLabel = "FILE",
      description =
          "A second table with targets, covariates, clusters or weights, joined by identifier; repeat it for more.")
  private List<Path> targetFiles = new ArrayList<>();

  @Option(
      names = "--id",
      paramLabel = "NAME",
      description =
          "The identifier for --target-file; give two names if they differ, or if both files have both and they make one key (default: FID and IID, or the columns that match).")
  private @Nullable String id;

  @Option(names = "--transpose", description = "Features are in rows, named by the first column.")
  private boolean transpose;

  @Option(
      names = "--samples",
      paramLabel = "NAME",
      description = "With --transpose, the columns that are samples, such as 'LFQ intensity *'.")
  private List<String> samples = new ArrayList<>();

  @Option(
      names = "--vcf-field",
      paramLabel = "FIELD",
      description = "GT for a VCF's genotypes, or DS for its dosages (default: DS if it has them).")
  private @Nullable String field;

  @Option(
      names = "--sheet",
      paramLabel = "NAME",
      description = "A workbook's sheet, by name or number (default: the one with the target).")
  private @Nullable String sheet;

  @Option(
      names = "--header",
      negatable = true,
      description = "Whether the first line holds the names.")
  private @Nullable Boolean header;

  @Option(names = "--skip", paramLabel = "N", description = "Lines to pass over before the table.")
  private int skip;

  @Option(
      names = "--delimiter",
      paramLabel = "D",
      description = "comma, semicolon, tab, space, pipe, or one character.")
  private @Nullable String delimiter;

  @Option(names = "--decimal", paramLabel = "MARK", description = "point or comma.")
  private @Nullable String decimal;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "Such as windows-1250 or Shift_JIS.")
  private @Nullable String encoding;

  /** Checks the flags, and returns the files that will be read. */
  List<Path> files() {
    options(ReadOptions.Wanted.NONE, 1);
    if (!samples.isEmpty() && !transpose) {
      throw new InputException("--samples goes with --transpose.");
    }
    if (id != null && targetFiles.isEmpty()) {
      throw new InputException("--id goes with --target-file.");
    }
    return Stream.concat(TableFiles.parts(file).stream(), targetFiles.stream()).toList();
  }

  private ReadOptions options(ReadOptions.Wanted wanted, long memory) {
    Character separator =
        delimiter == null
            ? null
            : DELIMITERS.getOrDefault(
                delimiter, delimiter.length() == 1 ? delimiter.charAt(0) : '"');
    if (separator != null && "\"\r\n".indexOf(separator) >= 0) {
      throw new InputException(
          "--delimiter cannot be '%s'; give comma, semicolon, tab, space, pipe or one character.",
          String.valueOf(delimiter));
    }
    Character mark =
        decimal == null
            ? null
            : Choices.of("--decimal", decimal, Decimal.class) == Decimal.POINT ? '.' : ',';
    Charset charset = encoding == null ? null : charset(encoding);
    Require.atLeast("--skip", skip, 0);
    String calls = field == null ? null : field.toUpperCase(Locale.ROOT);
    if (calls != null && !calls.matches("GT|DS")) {
      throw new InputException("--vcf-field must be GT or DS, not '%s'.", String.valueOf(field));
    }
    return new ReadOptions(separator, mark, charset, header, skip, sheet, calls, wanted, memory);
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw new InputException(
          "There is no encoding '%s'; try UTF-8, UTF-16, windows-1252 or the like.", name);
    }
  }

  List<Problem> load(Roles roles, Run run) {
    ReadOptions options = options(roles.wanted(id, transpose), run.memory());
    // These are small, so a fault in them shows before the long read.
    List<Table> seconds =
        targetFiles.stream().map(other -> TableFiles.read(other, options.forAnother())).toList();
    return new Assembly(seconds, id, transpose, samples)
        .problems(TableFiles.read(file, options, run.listener()), roles, run);
  }
}
