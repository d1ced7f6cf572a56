package io.eknockoff.io.plink;

import io.eknockoff.io.Decoder;
import io.eknockoff.io.Layout;
import io.eknockoff.io.Limits;
import io.eknockoff.io.Loci;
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
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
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
    Variants variants = new Variants();
    lines(beside(file, ".bim"), false, variants::add);
    int rows = samples.size();
    int width = variants.names.size() - Plink.LEAD.size();
    int stride = (rows + 3) / 4;
    if (Files.size(file) != MAGIC + (long) stride * width) {
      throw new InputException(
          "%s has %,d bytes, which does not fit the %,d samples of its .fam and the %,d variants of its .bim.",
          source.name(), Files.size(file), rows, width);
    }
    Limits.checkTable(source.name(), rows, width, 0, options.memory());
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
            new MappedLines(file, MAGIC, width, stride, ByteOrder.LITTLE_ENDIAN), rows, width);
    IntFunction<double[]> columns = j -> j < lead ? about[j].clone() : genotypes.cells(j - lead);
    IntFunction<String> places = i -> "line " + (i + 1) + " of the .fam";
    List<String> names = Layout.distinct(variants.names, notes);
    Loci loci = variants.loci(names.subList(lead, names.size()));
    return new Table(
        names,
        rows,
        columns,
        words,
        places,
        notes,
        Optional.of(new Table.Stored(lead, genotypes, Optional.of(loci))));
  }

  /** Collects the lines of a .bim. */
  private static final class Variants {
    private final List<String> names = new ArrayList<>(Plink.LEAD);
    private final Map<String, Integer> chromosomes = new LinkedHashMap<>();
    private final IntStream.Builder chromosome = IntStream.builder();
    private final LongStream.Builder position = LongStream.builder();

    void add(String[] line) {
      names.add(line[1].equals(".") ? line[0] + ":" + line[3] : line[1]);
      chromosome.add(chromosomes.computeIfAbsent(line[0], name -> chromosomes.size()));
      position.add(Math.max(0, NumberUtils.toLong(line[3])));
    }

    Loci loci(List<String> distinct) {
      return new Loci(
          distinct,
          List.copyOf(chromosomes.keySet()),
          chromosome.build().toArray(),
          position.build().toArray());
    }
  }

  private static double cell(String text, int column, Words words) {
    boolean number = column >= Plink.SEX && Numbers.isNumber(text) && !text.contains(",");
    return number ? Double.parseDouble(text) : words.cell(text);
  }

  /** Passes on lines of six fields; or if more are allowed, of as many as the first line has. */
  private static void lines(Path file, boolean more, Consumer<String[]> sink) {
    int count = 0;
    int fields = Plink.LEAD.size();
    try (BufferedReader reader =
        new BufferedReader(new Decoder(Files.newInputStream(file), null))) {
      for (String text = reader.readLine(); text != null; text = reader.readLine()) {
        String[] line = StringUtils.split(text);
        if (line.length == 0) {
          continue;
        }
        fields = more && count == 0 ? Math.max(fields, line.length) : fields;
        count++;
        if (line.length != fields) {
          throw new InputException(
              "Line %d of '%s' does not have %s fields.",
              count,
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
