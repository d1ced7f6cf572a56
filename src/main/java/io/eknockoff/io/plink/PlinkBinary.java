package io.eknockoff.io.plink;

import io.eknockoff.io.Decoder;
import io.eknockoff.io.Layout;
import io.eknockoff.io.Limits;
import io.eknockoff.io.Lines;
import io.eknockoff.io.Loci;
import io.eknockoff.io.Metadata;
import io.eknockoff.io.Numbers;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Source;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFormat;
import io.eknockoff.io.WholeFile;
import io.eknockoff.io.Words;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.GenotypeMatrix;
import io.eknockoff.store.MappedLines;
import io.eknockoff.tensor.Matrices;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;

/**
 * Reads PLINK's .bed with its .bim and .fam, as {@code --recode A --keep-allele-order} would: each
 * variant counts its first allele.
 */
@Internal
public final class PlinkBinary implements TableFormat {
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
  public boolean isMapped() {
    return true;
  }

  @Override
  public Table read(Source source, ReadOptions options) throws IOException {
    Path file = source.file();
    List<String[]> samples = new ArrayList<>();
    lines(beside(file, ".fam"), true, samples::add);
    int rows = samples.size();
    int stride = (rows + 3) / 4;
    long promised = (Files.size(file) - MAGIC) / stride;
    Limits.checkColumns(source.name(), promised);
    Limits.checkTable(source.name(), rows, (int) promised, options.memory());
    List<String> given = new ArrayList<>(Plink.LEAD);
    Loci.Builder places = new Loci.Builder();
    lines(
        beside(file, ".bim"),
        false,
        line -> {
          Limits.checkColumns(source.name(), given.size() - Plink.LEAD.size() + 1L);
          given.add(line[1].equals(".") ? line[0] + ":" + line[3] : line[1]);
          places.add(line[0], NumberUtils.toLong(line[3]));
        });
    int width = given.size() - Plink.LEAD.size();
    if (Files.size(file) != MAGIC + (long) stride * width) {
      throw new InputException(
          "%s has %,d bytes, which does not fit the %,d samples of its .fam and the %,d variants of its .bim.",
          source.name(), Files.size(file), rows, width);
    }

    List<String> notes = new ArrayList<>();
    Words words = new Words();
    int lead = Plink.LEAD.size();
    if (samples.get(0).length > lead) {
      notes.add(
          Text.format(
              "The .fam has %s after PHENOTYPE, as GEMMA allows; to use one, give it in a --target-file.",
              Text.count(samples.get(0).length - lead, "further column")));
    }
    double[][] about = Matrices.of(lead, rows, (j, i) -> cell(samples.get(i)[j], j, words));
    GenotypeMatrix genotypes =
        new GenotypeMatrix(
            MappedLines.of(file, MAGIC, width, stride, ByteOrder.LITTLE_ENDIAN), rows, width);
    IntFunction<double[]> columns = j -> j < lead ? about[j].clone() : genotypes.cells(j - lead);
    IntFunction<String> lines = i -> "line " + (i + 1) + " of the .fam";
    List<String> names = Layout.distinct(given, notes);
    Loci loci = places.build(names.subList(lead, names.size()));
    return new Table(
        names,
        rows,
        columns,
        words,
        lines,
        notes,
        Optional.of(new Table.Stored(lead, genotypes, Optional.of(loci))),
        Metadata.NONE);
  }

  private static double cell(String text, int column, Words words) {
    return words.cell(
        text, column < Plink.SEX || text.contains(",") ? Double.NaN : Numbers.valueOf(text));
  }

  /** Passes on lines of six fields; or if more are allowed, of as many as the first line has. */
  private static void lines(Path file, boolean more, Consumer<String[]> sink) {
    int count = 0;
    int fields = Plink.LEAD.size();
    try (InputStream in = Files.newInputStream(file)) {
      Lines lines = new Lines(new Decoder(in, null), "'" + file + "'");
      while (lines.advance()) {
        String[] line = StringUtils.split(lines.line());
        if (line.length == 0) {
          continue;
        }
        fields = more && count == 0 ? Math.max(fields, line.length) : fields;
        count++;
        if (line.length != fields) {
          throw new InputException(
              "Line %d of '%s' does not have %s fields.",
              lines.number(),
              file,
              fields > Plink.LEAD.size() ? "the first line's " + fields : "PLINK's six");
        }
        sink.accept(line);
      }
    } catch (IOException e) {
      throw WholeFile.failure("read", file, e);
    }
    if (count == 0) {
      throw new InputException("'%s' is empty.", file);
    }
  }
}
