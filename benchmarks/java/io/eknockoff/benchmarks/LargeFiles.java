package io.eknockoff.benchmarks;

import io.eknockoff.data.Features;
import io.eknockoff.io.plink.PlinkBinary;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Simulation;
import io.eknockoff.tensor.Vectors;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes tables that are too large to hold, each with a straight response of known signals. */
public final class LargeFiles {
  static final double STRENGTH = 10;

  private static final int FOUNDERS = 64; // haplotypes that a stretch of the genome descends from
  private static final double HOTSPOT = 0.02; // for each variant, so that stretches hold about 50
  private static final double SWITCH = 0.002; // of a haplotype to another founder, at each variant
  private static final double COMMON = 0.05; // the least frequency of a signal's allele
  private static final int CHROMOSOMES = 22;
  private static final int SPACING = 3000; // base pairs, as for a million variants in a human
  private static final int[] CODES = {3, 2, 0}; // PLINK's two bits for 0, 1 and 2 first alleles
  private static final int MISSING = 1;

  private LargeFiles() {}

  /**
   * Features with covariance 0.5^|j - k| and the response in the last column, row by row as NumPy
   * saves them. Returns the names of the 30 signals, each with a z-score near 8.
   */
  public static Set<String> floats(Path file, int rows, int width, long seed) throws IOException {
    return floats(file, rows, width, STRENGTH, DoubleUnaryOperator.identity(), seed);
  }

  /** The same with weights of this size over the root of the rows, and a curve of their sum. */
  static Set<String> floats(
      Path file, int rows, int width, double strength, DoubleUnaryOperator curve, long seed)
      throws IOException {
    SplittableRandom random = new SplittableRandom(seed);
    int[] signals = Simulation.anywhere(30, width, random);
    String header =
        Text.format(
            "%-117s\n",
            Text.format(
                "{'descr': '<f4', 'fortran_order': False, 'shape': (%d, %d), }", rows, width + 1));
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
      out.write(
          ("\u0093NUMPY\1\0" + (char) header.length() + "\0" + header)
              .getBytes(StandardCharsets.ISO_8859_1));
      ByteBuffer row = ByteBuffer.allocate(4 * (width + 1)).order(ByteOrder.LITTLE_ENDIAN);
      for (int i = 0; i < rows; i++) {
        double x = random.nextGaussian();
        for (int j = 0; j < width; j++) {
          x = 0.5 * x + Math.sqrt(0.75) * random.nextGaussian();
          row.putFloat(4 * j, (float) x);
        }
        double sum = Arrays.stream(signals).mapToDouble(j -> row.getFloat(4 * j)).sum();
        double mean = curve.applyAsDouble(sum * strength / Math.sqrt(rows));
        row.putFloat(4 * width, (float) (mean + random.nextGaussian()));
        out.write(row.array());
      }
    }
    return Arrays.stream(signals).mapToObj(j -> "" + (j + 1)).collect(Collectors.toSet());
  }

  /**
   * Such features as CSV with three decimals, after a column of names and with a share left blank.
   */
  public static Set<String> text(Path file, int rows, int width, double missing, long seed)
      throws IOException {
    SplittableRandom random = new SplittableRandom(seed);
    int[] signals = Simulation.anywhere(Math.min(30, width / 4), width, random);
    double[] row = new double[width];
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write("id," + String.join(",", Features.defaultNames(width)) + ",y\n");
      for (int i = 0; i < rows; i++) {
        StringBuilder line = new StringBuilder("s" + i);
        double x = random.nextGaussian();
        for (int j = 0; j < width; j++) {
          x = 0.5 * x + Math.sqrt(0.75) * random.nextGaussian();
          row[j] = x;
          long size = Math.round(Math.abs(x) * 1000);
          line.append(',');
          if (missing == 0 || random.nextDouble() >= missing) {
            line.append(x < 0 ? "-" : "")
                .append(size / 1000)
                .append('.')
                .append(size / 100 % 10)
                .append(size / 10 % 10)
                .append(size % 10);
          }
        }
        double sum = Arrays.stream(signals).mapToDouble(j -> row[j]).sum();
        out.append(line)
            .append("," + (sum * STRENGTH / Math.sqrt(rows) + random.nextGaussian()) + "\n");
      }
    }
    return Arrays.stream(signals).mapToObj(j -> "x" + (j + 1)).collect(Collectors.toSet());
  }

  /**
   * Linked genotypes as PLINK's three files, with the response as PHENOTYPE. Returns the names of
   * the 20 signals, which are common variants with a z-score of 8.
   *
   * <p>Each haplotype copies one of a few founders, and seldom switches. A variant marks a run of
   * the founders, as a branch of their tree would, and short runs are the likeliest. At a hotspot
   * every haplotype draws its founder anew.
   *
   * @param missing the share of the calls that are left out, at random
   */
  public static Set<String> genotypes(Path bed, int rows, int width, double missing, long seed)
      throws IOException {
    SplittableRandom random = new SplittableRandom(seed);
    SplittableRandom gaps = random.split();
    int[] places = Arrays.stream(Simulation.anywhere(20, width, random)).sorted().toArray();
    Set<String> signals = new HashSet<>();
    float[] response =
        Vectors.floats(random.doubles(rows).map(u -> random.nextGaussian()).toArray());
    int[] founders = random.ints(2L * rows, 0, FOUNDERS).toArray();
    int[] copies = new int[rows];
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(bed));
        Writer bim = Files.newBufferedWriter(PlinkBinary.beside(bed, ".bim"))) {
      out.write(new byte[] {0x6c, 0x1b, 0x01});
      for (int j = 0; j < width; j++) {
        recombine(founders, random);
        boolean signal = Arrays.binarySearch(places, j) >= 0;
        int least = signal ? (int) Math.ceil(COMMON * FOUNDERS) : 1;
        int length = (int) (least * Math.pow(FOUNDERS / 2.0 / least, random.nextDouble()));
        long marked = Long.rotateLeft((1L << length) - 1, random.nextInt(FOUNDERS));
        for (int i = 0; i < rows; i++) {
          copies[i] =
              (int) ((marked >>> founders[2 * i] & 1) + (marked >>> founders[2 * i + 1] & 1));
        }
        if (signal) {
          signals.add("rs" + (j + 1));
          float[] values = Vectors.floats(Arrays.stream(copies).asDoubleStream().toArray());
          float effect = (float) ((random.nextBoolean() ? 8 : -8) / Math.sqrt(rows));
          Vectors.axpy(effect, Vectors.standardised(values), response);
        }
        out.write(pack(copies, missing, gaps));
        int chromosome = (int) ((long) j * CHROMOSOMES / width);
        long position = (j - (long) chromosome * width / CHROMOSOMES + 1) * SPACING;
        bim.write((chromosome + 1) + "\trs" + (j + 1) + "\t0\t" + position + "\tA\tG\n");
      }
    }
    Files.write(
        PlinkBinary.beside(bed, ".fam"),
        IntStream.range(0, rows)
            .mapToObj(i -> Text.format("f%d i%1$d 0 0 0 %.6f", i + 1, response[i]))
            .toList());
    return signals;
  }

  private static void recombine(int[] founders, SplittableRandom random) {
    int[] moved =
        random.nextDouble() < HOTSPOT
            ? Indices.range(founders.length)
            : random.ints((long) Math.ceil(SWITCH * founders.length), 0, founders.length).toArray();
    for (int haplotype : moved) {
      founders[haplotype] = random.nextInt(FOUNDERS);
    }
  }

  private static byte[] pack(int[] copies, double missing, SplittableRandom random) {
    byte[] bytes = new byte[(copies.length + 3) / 4];
    double gap = random.nextExponential() / missing;
    for (int i = 0; i < copies.length; i++) {
      int code = CODES[copies[i]];
      if (gap < i + 1) {
        code = MISSING;
        gap = i + 1 + random.nextExponential() / missing;
      }
      bytes[i / 4] |= (byte) (code << i % 4 * 2);
    }
    return bytes;
  }
}
