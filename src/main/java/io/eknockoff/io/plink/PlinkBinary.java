package io.eknockoff.io.plink;

import io.eknockoff.io.ColumnCache;
import io.eknockoff.io.Decoder;
import io.eknockoff.io.Layout;
import io.eknockoff.io.Limits;
import io.eknockoff.io.Numbers;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Source;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFormat;
import io.eknockoff.io.WholeFile;
import io.eknockoff.io.Words;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Matrices;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.commons.lang3.StringUtils;

/**
 * Reads PLINK's .bed with its .bim and .fam, as {@code --recode A --keep-allele-order} would: each
 * variant counts its first allele.
 */
@Internal
public final class PlinkBinary implements TableFormat {
  private static final double[] COPIES = {
    2, Double.NaN, 1, 0
  }; // of the first allele, by two-bit code
  private static final int MAGIC = 3; // bytes before the genotypes

  @Override
  public boolean recognises(String start) {
    return start.startsWith("6c1b01");
  }

  /** One of the files that go with a .bed. */
  public static Path beside(Path bed, String extension) {
    return Path.of(bed.toString().replaceFirst("(?i)\\.bed$", "") + extension);
  }

  @Override
  public Table read(Source source, ReadOptions options) throws IOException {
    Path file = source.file();
    List<List<String>> samples = lines(beside(file, ".fam"), true);
    List<List<String>> variants = lines(beside(file, ".bim"), false);
    int rows = samples.size();
    int stride = (rows + 3) / 4;
    if (Files.size(file) != MAGIC + (long) stride * variants.size()) {
      throw new InputException(
          "%s has %,d bytes, which does not fit the %,d samples of its .fam and the %,d variants of its .bim.",
          source.name(), Files.size(file), rows, variants.size());
    }
    Limits.checkTable(source.name(), rows, variants.size(), Float.BYTES, options.memory());
    List<String> given = new ArrayList<>(Plink.LEAD);
    for (List<String> line : variants) {
      given.add(line.get(1).equals(".") ? line.get(0) + ":" + line.get(3) : line.get(1));
    }
    List<String> notes = new ArrayList<>();
    Words words = new Words();
    int lead = Plink.LEAD.size();
    if (samples.get(0).size() > lead) {
      notes.add(
          Text.format(
              "The .fam has %s after PHENOTYPE, as GEMMA allows; to use one, give it in a --target-file.",
              Text.count(samples.get(0).size() - lead, "further column")));
    }
    double[][] about = Matrices.of(lead, rows, (j, i) -> cell(samples.get(i).get(j), j, words));
    ColumnCache.Bytes bed = new ColumnCache.Bytes(file);
    ColumnCache genotypes =
        new ColumnCache(file, rows, variants.size(), (from, to) -> strip(bed, rows, from, to));
    IntFunction<double[]> columns = j -> j < lead ? about[j].clone() : genotypes.apply(j - lead);
    IntFunction<String> places = i -> "line " + (i + 1) + " of the .fam";
    return new Table(Layout.distinct(given, notes), rows, columns, words, places, notes);
  }

  private static double cell(String text, int column, Words words) {
    boolean number = column >= Plink.SEX && Numbers.isNumber(text) && !text.contains(",");
    return number ? Double.parseDouble(text) : words.cell(text);
  }

  private static double[][] strip(ColumnCache.Bytes bed, int rows, int from, int to)
      throws IOException {
    int stride = (rows + 3) / 4;
    int size = (to - from) * stride;
    ByteBuffer packed = bed.fill(MAGIC + (long) from * stride, ByteBuffer.allocate(size), size);
    return Matrices.of(
        to - from, rows, (j, i) -> COPIES[packed.get(j * stride + i / 4) >> i % 4 * 2 & 3]);
  }

  /** Lines of six fields; or if more are allowed, of as many as the first line has. */
  private static List<List<String>> lines(Path file, boolean more) {
    List<List<String>> lines;
    try (BufferedReader reader =
        new BufferedReader(new Decoder(Files.newInputStream(file), null))) {
      lines =
          reader
              .lines()
              .filter(line -> !line.isBlank())
              .map(line -> List.of(StringUtils.split(line)))
              .toList();
    } catch (IOException | UncheckedIOException e) {
      throw WholeFile.failure("read", file, e);
    }
    int fields = Math.max(Plink.LEAD.size(), more && !lines.isEmpty() ? lines.get(0).size() : 0);
    int[] wrong = Indices.where(lines.size(), i -> lines.get(i).size() != fields);
    if (lines.isEmpty() || wrong.length > 0) {
      throw lines.isEmpty()
          ? new InputException("'%s' is empty.", file)
          : new InputException(
              "Line %d of '%s' does not have %s fields.",
              wrong[0] + 1,
              file,
              fields > Plink.LEAD.size() ? "the first line's " + fields : "PLINK's six");
    }
    return lines;
  }
}
