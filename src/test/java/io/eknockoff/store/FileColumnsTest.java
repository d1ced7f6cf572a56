package io.eknockoff.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.TableFiles;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Backend;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Vectors;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each store in a file against the same numbers, standardised and multiplied by plain loops. */
class FileColumnsTest {
  private static final Run RUN = Run.seeded(1);

  @TempDir Path folder;

  private static double[] standardised(double[] raw) {
    double[] seen = Arrays.stream(raw).filter(Double::isFinite).toArray();
    double mean = StatUtils.mean(seen);
    double[] centred = Arrays.stream(raw).map(x -> Double.isNaN(x) ? 0 : x - mean).toArray();
    double scale = Math.sqrt(StatUtils.sumSq(centred) / raw.length);
    return Arrays.stream(centred).map(x -> scale > 1e-9 ? x / scale : 0).toArray();
  }

  private static List<Column> described(FileMatrix matrix, int[] rows) {
    return matrix.summaries(Indices.range(matrix.width()), rows, RUN).stream()
        .map(summary -> Column.describe("x", summary, List.of()))
        .toList();
  }

  private static void assertHolds(ColumnStore store, double[][] expected) {
    int n = expected[0].length;
    double[][] vectors = Matrices.normals(3, n, 7);
    float[][] probes = Matrices.floats(vectors);
    float[][] values = store.products(probes);
    float[][] sizes = store.products(probes, ColumnStore.Form.SIZES);
    float[][] onGpu = Backend.asOnGpu(() -> store.products(probes));
    float[][] swept = store.columns();
    for (int j = 0; j < expected.length; j++) {
      double[] own = expected[j];
      for (float[] column : List.of(store.column(j), swept[j])) {
        assertThat(
                IntStream.range(0, n)
                    .mapToDouble(i -> Math.abs(column[i] - own[i]))
                    .max()
                    .orElseThrow())
            .isLessThan(1e-5);
      }
      assertThat(store.varies(j)).isEqualTo(StatUtils.variance(own) > 1e-9);
      int next = (j + 1) % expected.length;
      assertThat(store.closeness(j, next))
          .isCloseTo(Math.abs(Vectors.dot(own, expected[next])) / n, within(1e-5));
      for (int v = 0; v < vectors.length; v++) {
        double product = Vectors.dot(vectors[v], own);
        assertThat((double) values[v][j]).isCloseTo(product, within(2e-3));
        assertThat((double) onGpu[v][j]).isCloseTo(product, within(2e-3));
        assertThat((double) sizes[v][j])
            .isCloseTo(
                Vectors.dot(vectors[v], Arrays.stream(own).map(Math::abs).toArray()), within(2e-3));
      }
    }
  }

  private static double[][] onRows(double[][] columns, int[] rows) {
    return Arrays.stream(columns)
        .map(column -> Indices.take(column, rows))
        .toArray(double[][]::new);
  }

  private static double[][] standardised(double[][] columns) {
    return Arrays.stream(columns).map(FileColumnsTest::standardised).toArray(double[][]::new);
  }

  private static GenotypeMatrix packed(double[][] copies) throws IOException {
    int stride = (copies[0].length + 3) / 4;
    byte[] bytes = new byte[stride * copies.length];
    for (int j = 0; j < copies.length; j++) {
      for (int i = 0; i < copies[j].length; i++) {
        int code = Double.isNaN(copies[j][i]) ? 1 : new int[] {3, 2, 0}[(int) copies[j][i]];
        bytes[j * stride + i / 4] |= (byte) (code << i % 4 * 2);
      }
    }
    Path file = Files.write(Files.createTempFile("genotypes", null), bytes);
    file.toFile().deleteOnExit();
    return new GenotypeMatrix(
        MappedLines.of(file, 0, copies.length, stride, ByteOrder.LITTLE_ENDIAN),
        copies[0].length,
        copies.length);
  }

  private static void checkGenotypes(int height, int width, long seed) throws IOException {
    SplittableRandom random = new SplittableRandom(seed);
    double[][] copies =
        Matrices.of(
            width,
            height,
            (j, i) ->
                j % 3 > 0 && i > 0 && random.nextInt(8) == 0
                    ? Double.NaN
                    : j == 4 ? 2 : random.nextInt(2 + j % 2));
    GenotypeMatrix matrix = packed(copies);
    int[] rows = Indices.where(height, i -> i < 2 || random.nextInt(6) > 0);
    List<Column> columns = new ArrayList<>(described(matrix, rows));
    PackedGenotypes store =
        (PackedGenotypes) matrix.store(Indices.range(width), rows, columns, RUN);
    double[][] raw = onRows(copies, rows);
    assertHolds(store, standardised(raw));

    long[] numbers = random.longs(rows.length, -99, 99).toArray();
    byte[][] fills = new byte[width][];
    for (int j = 0; j < width; j++) {
      double[] own = raw[j];
      assertThat(store.totals(numbers).of(j))
          .containsExactly(
              IntStream.range(0, 3)
                  .mapToLong(
                      level ->
                          Arrays.stream(Indices.where(own.length, i -> own[i] == level))
                              .mapToLong(i -> numbers[i])
                              .sum())
                  .toArray());
      int[] gaps = store.gaps(j);
      Arrays.stream(gaps).forEach(i -> own[i] = random.nextInt(127) / 63.0);
      fills[j] = store.fills(j, columns.get(j).standardise(Indices.take(own, gaps)));
      columns.set(
          j, gaps.length == 0 ? columns.get(j) : store.describe(j, columns.get(j), fills[j]));
    }
    ColumnStore filled = store.filled(fills, columns, RUN);
    assertHolds(filled, standardised(raw));
    int[] some = random.ints(rows.length, 0, rows.length).toArray();
    assertHolds(filled.take(some), onRows(standardised(raw), some));
  }

  @Property(tries = 40, seed = "1")
  void genotypesOfAnyShapeWithGapsAndDroppedRows(
      @ForAll @IntRange(min = 3, max = 140) int rows,
      @ForAll @IntRange(min = 1, max = 9) int width,
      @ForAll long seed)
      throws IOException {
    checkGenotypes(rows, width, seed);
  }

  @Test
  void genotypesOfManyTiles() throws IOException {
    checkGenotypes(9001, 70, 1);
  }

  private static byte[] header(String type, boolean fortran, int rows, int width) {
    String text =
        "{'descr': '%s', 'fortran_order': %s, 'shape': (%d, %d), }"
            .formatted(type, fortran ? "True" : "False", rows, width);
    return ("\u0093NUMPY\1\0\166\0" + "%-117s\n".formatted(text))
        .getBytes(StandardCharsets.ISO_8859_1);
  }

  private static FileMatrix matrixOf(Path file) {
    return TableFiles.read(file, ReadOptions.detect()).stored().orElseThrow().matrix();
  }

  @ParameterizedTest
  @CsvSource({
    "<f4, false, 0, 40, 4200",
    "<f4, false, 1000000, 300, 50",
    "<f4, true, 1000, 4500, 70",
    ">f4, false, 5, 131, 20",
    "<f8, false, 1000000000000, 131, 20",
    "<f8, true, 0, 131, 20",
    "<i2, false, 100, 131, 20"
  })
  void numbersOfEveryLayoutAndOffset(
      String type, boolean fortran, double offset, int rows, int width) throws IOException {
    SplittableRandom random = new SplittableRandom(rows);
    double[][] raw =
        Matrices.of(width, rows, (j, i) -> offset + (j == 2 ? 0 : random.nextInt(-40, 41)));
    ByteBuffer bytes =
        ByteBuffer.allocate(128 + rows * width * (type.charAt(2) - '0'))
            .put(header(type, fortran, rows, width))
            .order(type.startsWith("<") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    for (double[] line : fortran ? raw : Matrices.transpose(raw)) {
      for (double value : line) {
        switch (type.substring(1)) {
          case "f4" -> bytes.putFloat((float) value);
          case "f8" -> bytes.putDouble(value);
          default -> bytes.putShort((short) value);
        }
      }
    }
    FileMatrix matrix = matrixOf(Files.write(folder.resolve("x.npy"), bytes.array()));
    double[][] plain = Matrices.of(width, rows, (j, i) -> raw[j][i] - offset);
    for (int[] some : List.of(Indices.range(rows), Indices.where(rows, i -> i % 7 != 3))) {
      int[] places = Indices.range(width);
      places[5] = FileMatrix.NONE;
      ColumnStore store = matrix.store(places, some, described(matrix, some), RUN);
      double[][] expected = standardised(onRows(plain, some));
      if (offset > 1e9) {
        // A double holds the mean to a ten-thousandth there.
        assertThat(Vectors.doubles(store.column(0))).containsExactly(expected[0], within(1e-3));
        continue;
      }
      double[][] more = Arrays.copyOf(expected, width + 1);
      more[5] = expected[1];
      more[width] = expected[3];
      assertHolds(
          Overlay.of(store, Map.of(5, Vectors.floats(more[5]), width, Vectors.floats(more[width]))),
          more);
    }
  }

  @Test
  void floatsPastTwoGigabytes() throws IOException {
    int rows = 600;
    int width = 1_000_000;
    Path file = folder.resolve("sparse.npy");
    try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
      out.write(header("<f4", false, rows, width));
      for (int i = 0; i < rows; i++) {
        out.seek(128 + 4 * ((i + 1L) * width - 1));
        out.writeInt(Integer.reverseBytes(Float.floatToIntBits(i)));
      }
    }
    FileMatrix matrix = matrixOf(file);
    int[] last = {width - 1};
    int[] all = Indices.range(rows);
    Column column = Column.describe("x", matrix.summaries(last, all, RUN).get(0), List.of());
    assertHolds(
        matrix.store(last, all, List.of(column), RUN),
        standardised(Matrices.of(1, rows, (j, i) -> i)));
  }

  @Test
  void aPassOverMoreGenotypesThanAnIntCounts() throws IOException {
    int rows = 40_000;
    int width = 54_000;
    Path file = folder.resolve("sparse.bed");
    try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
      out.seek((long) rows / 4 * width - 1);
      out.write(0xFF); // no first allele in the last four rows of the last variant
    }
    FileMatrix matrix =
        new GenotypeMatrix(
            MappedLines.of(file, 0, width, rows / 4, ByteOrder.LITTLE_ENDIAN), rows, width);
    ColumnStore store =
        matrix.store(
            Indices.range(width), Indices.range(rows), described(matrix, Indices.range(rows)), RUN);
    Peaks closest = store.closest(new int[] {width - 1}).get(0);
    assertThat(closest.columns()).containsExactly(width - 1);
    assertThat(closest.at(width - 1)).isCloseTo(rows, within(1f));
  }

  @Property(tries = 100, seed = "2")
  void peaksAreTheLargestInWhateverOrderTheBlocksCome(
      @ForAll @IntRange(min = 1, max = 40) int count, @ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    float[] products = Vectors.floats(random.ints(300, -30, 31).asDoubleStream().toArray());
    Peaks.Collector collector = new Peaks.Collector(1, v -> count, 2);
    for (int block : Indices.shuffled(30, random)) {
      collector.accept(
          10 * block, new float[][] {Arrays.copyOfRange(products, 10 * block, 10 * block + 10)});
    }
    assertThat(collector.peaks().get(0).columns())
        .containsExactly(
            IntStream.range(0, 300)
                .boxed()
                .sorted((a, b) -> Float.compare(Math.abs(products[b]), Math.abs(products[a])))
                .limit(count)
                .mapToInt(j -> j)
                .sorted()
                .toArray());
  }
}
