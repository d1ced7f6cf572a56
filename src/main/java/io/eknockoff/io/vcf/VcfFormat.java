package io.eknockoff.io.vcf;

import io.eknockoff.io.Decoder;
import io.eknockoff.io.Limits;
import io.eknockoff.io.Lines;
import io.eknockoff.io.Loci;
import io.eknockoff.io.Metadata;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Source;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFormat;
import io.eknockoff.io.Words;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.FileMatrix;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/**
 * Reads a VCF as a row for each sample and a column for each alternate allele. The calls are packed
 * into a temporary file as they are read, so the text may be of any length.
 */
@Internal
public final class VcfFormat implements TableFormat {
  private static final List<String> FIXED =
      List.of("#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT");

  /** The name of the column that holds the samples' names, as in PLINK. */
  private static final String SAMPLE = "IID";

  @Override
  public boolean recognises(String start) {
    // Without the zeros and marks of any encoding.
    String text =
        new String(HexFormat.of().parseHex(start), StandardCharsets.US_ASCII)
            .replaceAll("[^!-~]", "");
    return text.startsWith("##fileformat=VCF")
        || text.startsWith(String.join("", FIXED.subList(0, 6)));
  }

  @Override
  public Set<String> flags() {
    return Set.of("--vcf-field", "--encoding");
  }

  @Override
  public Table read(Source source, ReadOptions options) throws IOException {
    Lines lines = new Lines(new Decoder(source.bytes(), options.encoding()), source.name());
    Set<String> declared = new HashSet<>();
    List<String> samples = header(lines, source.name(), declared);
    boolean dosages =
        options.field() == null ? declared.contains("DS") : options.field().equals("DS");
    Calls calls = new Calls(samples, dosages, source.name());
    Variants variants = new Variants(SAMPLE);
    while (lines.advance()) {
      int at = lines.from();
      List<String> fixed = new ArrayList<>();
      while (fixed.size() < FIXED.size() && at <= lines.to()) {
        int end = Calls.find(lines.buffer(), at, lines.to(), '\t');
        fixed.add(new String(lines.buffer(), at, end - at));
        at = end + 1;
      }
      if (fixed.get(0).isBlank() ? lines.line().isBlank() : fixed.get(0).startsWith("#")) {
        continue;
      }
      if (at > lines.to() || !StringUtils.isNumeric(fixed.get(1))) {
        throw new InputException(
            "Line %d of %s is no variant with a position and calls, separated by tabs.",
            lines.number(), source.name());
      }
      List<String> alleles = List.of(fixed.get(4).split(",", -1));
      Limits.checkGrowing(
          source, samples.size(), variants.count() + (long) alleles.size(), options.memory());
      calls.add(lines, at, fixed.get(8), alleles.size());
      variants.add(fixed.get(0), fixed.get(1), fixed.get(2), fixed.get(3), alleles, fixed.get(6));
      Run.checkInterrupt();
    }
    if (variants.count() == 0) {
      throw new InputException("%s has a header but no variants.", source.name());
    }
    List<String> notes =
        new ArrayList<>(calls.notes(options.field() == null && declared.contains("GT")));
    return table(samples, variants, calls.matrix(), notes);
  }

  /** The samples; on the way, the fields of a call that the file declares. */
  private static List<String> header(Lines lines, String source, Set<String> declared)
      throws IOException {
    while (lines.advance()) {
      String line = lines.line().strip();
      Stream.of("GT", "DS")
          .filter(field -> line.startsWith("##FORMAT=<ID=" + field + ","))
          .forEach(declared::add);
      if (line.startsWith(FIXED.get(0))) {
        List<String> cells = List.of(line.split("\t", -1));
        int fixed = Math.min(cells.size(), FIXED.size());
        if (fixed < FIXED.size() - 1 || !cells.subList(0, fixed).equals(FIXED.subList(0, fixed))) {
          throw new InputException(
              "Line %d of %s does not name a VCF's columns, separated by tabs.",
              lines.number(), source);
        }
        if (cells.size() == fixed) {
          throw new InputException("%s lists variants but no samples.", source);
        }
        return cells.subList(fixed, cells.size());
      }
      if (!line.isEmpty() && !line.startsWith("#")) {
        break;
      }
    }
    throw new InputException("%s lacks the line #CHROM that names the samples.", source);
  }

  private static Table table(
      List<String> samples, Variants variants, FileMatrix matrix, List<String> notes) {
    Words words = new Words();
    double[] ids = samples.stream().mapToDouble(words::cell).toArray();
    List<String> names = variants.names(notes);
    Loci loci = variants.loci(names.subList(1, names.size()));
    return new Table(
        names,
        ids.length,
        j -> j == 0 ? ids.clone() : matrix.cells(j - 1),
        words,
        i -> "sample '" + samples.get(i) + "'",
        notes,
        Optional.of(new Table.Stored(1, matrix, Optional.of(loci))),
        Metadata.NONE
            .marking(List.of(SAMPLE), Metadata.Mark.IDENTIFIER)
            .with(variants.descriptions(loci)));
  }
}
