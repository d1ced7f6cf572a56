package io.eknockoff.io;

import io.eknockoff.runtime.InputException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/**
 * Reads PLINK's .bed with its .bim and .fam, as {@code --recode A --keep-allele-order} would: each
 * variant counts its first allele.
 */
final class PlinkBinary {
  private static final double[] COPIES = {2, Double.NaN, 1, 0};
  private static final int MAGIC = 3;

  private PlinkBinary() {}

  static Path beside(Path bed, String extension) {
    return Path.of(bed.toString().replaceFirst("(?i)\\.bed$", "") + extension);
  }

  static Table read(Path file, String source, long memory) throws IOException {
    List<List<String>> samples = lines(beside(file, ".fam"));
    List<List<String>> variants = lines(beside(file, ".bim"));
    int rows = samples.size();
    int stride = (rows + 3) / 4;
    if (Files.size(file) != MAGIC + (long) stride * variants.size()) {
      throw new InputException(
          "%s has %,d bytes, which does not fit the %,d samples of its .fam and the %,d variants of its .bim.",
          source, Files.size(file), rows, variants.size());
    }
    Limits.checkCells(source, 4.0 * rows * variants.size(), memory);
    List<String> notes = new ArrayList<>();
    List<String> names =
        Layout.distinct(
            Stream.concat(
                    Plink.LEAD.stream(),
                    variants.stream()
                        .map(
                            line ->
                                line.get(1).equals(".")
                                    ? line.get(0) + ":" + line.get(3)
                                    : line.get(1)))
                .toList(),
            notes);
    Words words = new Words();
    int lead = Plink.LEAD.size();
    double[][] about =
        IntStream.range(0, lead)
            .mapToObj(
                j ->
                    samples.stream()
                        .map(line -> line.get(j))
                        .mapToDouble(
                            cell ->
                                j >= 4 && Numbers.isNumber(cell) && !cell.contains(",")
                                    ? Double.parseDouble(cell)
                                    : words.cell(cell))
                        .toArray())
            .toArray(double[][]::new);
    Strips genotypes =
        new Strips(
            file,
            rows,
            variants.size(),
            (channel, from, to) -> {
              ByteBuffer packed =
                  Strips.fill(
                      channel,
                      MAGIC + (long) from * stride,
                      ByteBuffer.allocate((to - from) * stride),
                      (to - from) * stride);
              double[][] strip = new double[to - from][rows];
              for (int j = 0; j < strip.length; j++) {
                for (int i = 0; i < rows; i++) {
                  strip[j][i] = COPIES[packed.get(j * stride + i / 4) >> i % 4 * 2 & 3];
                }
              }
              return strip;
            });
    return new Table(
        names,
        rows,
        j -> j < lead ? about[j].clone() : genotypes.apply(j - lead),
        words,
        i -> "line " + (i + 1) + " of the .fam",
        notes);
  }

  private static List<List<String>> lines(Path file) {
    List<List<String>> lines = new ArrayList<>();
    try (BufferedReader reader =
        new BufferedReader(new Decoder(Files.newInputStream(file), null))) {
      reader
          .lines()
          .filter(line -> !line.isBlank())
          .forEach(
              line -> {
                lines.add(List.of(StringUtils.split(line)));
                if (lines.get(lines.size() - 1).size() != 6) {
                  throw new InputException(
                      "Line %d of '%s' does not have PLINK's six fields.", lines.size(), file);
                }
              });
    } catch (IOException | UncheckedIOException e) {
      throw WholeFile.failure("read", file, e);
    }
    if (lines.isEmpty()) {
      throw new InputException("'%s' is empty.", file);
    }
    return lines;
  }
}
