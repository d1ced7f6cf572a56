package io.eknockoff.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import de.siegmar.fastcsv.writer.CsvWriter;
import io.eknockoff.Fixtures;
import io.eknockoff.cli.Ran;
import io.eknockoff.data.Features;
import io.eknockoff.prepare.Assembly;
import io.eknockoff.prepare.Preparation;
import io.eknockoff.prepare.Problem;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import io.eknockoff.tensor.Matrices;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReadingTest {
  private static final Path FILES = Path.of("src/test/resources/files");
  private static final String CLEAN = "größe,b,y\n1.5,x,-3\n2,\"p, q\",4e-2\n0.25,x,5\n";

  @TempDir Path folder;

  private static Table read(byte[] bytes) throws IOException {
    Path file = Files.write(Files.createTempFile("table", null), bytes);
    try {
      return TableFiles.read(file, ReadOptions.detect());
    } finally {
      Files.delete(file);
    }
  }

  private static Table read(String text) throws IOException {
    return read(text.getBytes(StandardCharsets.UTF_8));
  }

  private static Table fixture(String name) {
    return TableFiles.read(FILES.resolve(name), ReadOptions.detect());
  }

  private static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (OutputStream zip = new GZIPOutputStream(out)) {
      zip.write(bytes);
    }
    return out.toByteArray();
  }

  private static void assertClean(Table table) {
    assertThat(table.names()).endsWith("größe", "b", "y");
    assertThat(table.numbers(table.position("größe"))).containsExactly(1.5, 2, 0.25);
    assertThat(table.texts(table.position("b"))).containsExactly("x", "p, q", "x");
    assertThat(table.numbers(table.position("y"))).containsExactly(-3, 0.04, 5);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        CLEAN,
        "größe;b;y\r\n1,5;x;-3\r\n2;p, q;0,04\r\n0,25;x;5",
        "größe\tb\ty\r1.5\tx\t−3\r\r2\tp, q\t4E-2\r.25\tx\t+5\r",
        "  größe  b y\n 1.5 x  -3\n2 \"p, q\" 0.04 \n0.25 x 5\n",
        "My table, 2020\n\n" + CLEAN,
        "sep=,\nExport,,\n,,\n" + CLEAN + ",,\n",
        "\"\",größe,b,y\nr1,1.5,x,-3\nr2,2,\"p, q\",0.04\nr3,0.25,x,5\n",
        "größe b y\nr1 1.5 x -3\nr2 2 \"p, q\" 0.04\nr3 0.25 x 5\n",
        "größe,b,y,\n1.5,x,-3,\n2,\"p, q\",0.04,\n0.25,x,5,\n",
        "größe , b,y\n\"1,5\", x ,-3\n2,\"p, q\",\"0,04\"\n\"0,25\",x,5\n"
      })
  void aTableSavedAnotherWayIsTheSameTable(String text) throws IOException {
    assertClean(read(text));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void encodingsAreDetectedWithAndWithoutAMarkAndInsideGzip(String name) throws IOException {
    assertClean(read(CLEAN.getBytes(name)));
    assertClean(read(gzip(("\uFEFF" + CLEAN).getBytes(name))));
  }

  @Test
  void aWindowsCodePageIsReadAndSaidSo() throws IOException {
    Table table = read(CLEAN.getBytes("windows-1252"));
    assertClean(table);
    assertThat(table.notes()).anyMatch(note -> note.contains("Windows-1252"));
  }

  @Test
  void headersAreFoundNumberedAndToldApart() throws IOException {
    assertThat(read("7,M,1.5\n8,B,2.5\n").names()).containsExactly("1", "2", "3");
    assertThat(read("2019,2020,y\n1,2,3\n").names()).containsExactly("2019", "2020", "y");
    assertThat(read("a,b\n1,\u00e9\n2,e\u0301\n").texts(1)).containsOnly("\u00e9");
    assertThat(read("a,a,a_2\n1,2,3\n").names()).containsExactly("a", "a_3", "a_2");
    assertThat(read("a;b\n\"1.234,5\";1 000\n2;3\n").numbers(0)).containsExactly(1234.5, 2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "a;b/1,234;2/5;6|thousands",
        "a;b/1.234;2,5/5;6|thousands",
        "a;b/1.5;2,5|both decimal",
        "a,b/1,2/3,\"x/4,5|never closed",
        "a,b/1,2/3,4,5|Line 3",
        "a,b|no rows",
        "a\tb\tc/1\t2\t3/4\t5|Line 3",
        "a\tb\tc/1\t2/3\t4/5\t6\t/7\t8\t9|Line 2",
        "a,b,c/1,2/3,4/5,6,7|Line 2",
        "a,b/\"1\"2,3|misplaced quote"
      })
  void whatCannotBeReadSafelyIsRefusedWithItsCause(String lines, String cause) {
    assertThatThrownBy(() -> read(lines.replace('/', '\n')))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void linesThatHaveLostTheirLastTabsAreFilledUp() throws IOException {
    Table table = read("id\ta\tb\tc\nx;y\t1\nz;w\t2\t\t3\nu;v\t4\t5\n");
    assertThat(table.texts(2)).containsExactly("", "", "5");
    assertThat(table.texts(3)).containsExactly("", "3", "");
    assertThat(table.notes())
        .containsExactly("2 lines end early, and their last cells are read as missing.");
  }

  @Test
  void runawayFilesAreRefused() throws IOException {
    assertThatThrownBy(() -> read(gzip("\n".repeat(40_000_000).getBytes(StandardCharsets.UTF_8))))
        .hasMessageContaining("expands more than");
    assertThatThrownBy(() -> read("x".repeat(Limits.LINE_CHARACTERS + 9000)))
        .hasMessageContaining("a line of more than");
    assertThatThrownBy(() -> Limits.checkForeseen("It", 40_000_000, 1e-4))
        .hasMessageContaining("limit of 68.7 GB");
    assertThatCode(() -> Limits.checkForeseen("It", 40_000_000, 1e-3)).doesNotThrowAnyException();
    Path file = Files.writeString(folder.resolve("large.csv"), "a,b\n" + "1,2\n".repeat(100_000));
    assertThatThrownBy(() -> TableFiles.read(file, ReadOptions.within(1_000_000)))
        .hasMessageContainingAll("needs about", "--memory");
  }

  private static String written(
      double[][] columns, List<String> labels, char delimiter, boolean commas) {
    StringWriter text = new StringWriter();
    CsvWriter csv = CsvWriter.builder().fieldSeparator(delimiter).build(text);
    csv.writeRecord(
        Stream.concat(Features.defaultNames(columns.length).stream(), Stream.of("label")).toList());
    IntStream.range(0, labels.size())
        .forEach(
            i ->
                csv.writeRecord(
                    Stream.concat(
                            Stream.of(columns)
                                .map(
                                    column ->
                                        Double.toString(column[i])
                                            .replace('.', commas ? ',' : '.')),
                            Stream.of(labels.get(i)))
                        .toList()));
    assertThatCode(csv::close).doesNotThrowAnyException();
    return text.toString();
  }

  @Provide
  Arbitrary<List<String>> awkward() {
    return Arbitraries.strings()
        .withChars("aé,;\" \t\n1")
        .ofMaxLength(6)
        .list()
        .ofMinSize(2)
        .ofMaxSize(70);
  }

  @Property(tries = 150, seed = "1")
  void aWrittenTableReadsBack(
      @ForAll("awkward") List<String> middles,
      @ForAll @IntRange(min = 2, max = 5) int width,
      @ForAll @IntRange(max = 3) int kind,
      @ForAll boolean commas)
      throws IOException {
    List<String> labels = middles.stream().map(middle -> "k" + middle + "z").toList();
    double[][] columns = Fixtures.columns(labels.size(), width, 0, width);
    Table table = read(written(columns, labels, ",;\t|".charAt(kind), commas));
    assertThat(table.texts(width)).isEqualTo(labels);
    for (int j = 0; j < width; j++) {
      assertThat(table.numbers(j)).isEqualTo(columns[j]);
    }
  }

  @Property(tries = 60, seed = "2")
  void cellsComeBackFromATemporaryFileToTheLastBit(
      @ForAll @IntRange(min = 1, max = 400) int width,
      @ForAll @IntRange(min = 1, max = 130) int rows,
      @ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Words words = new Words();
    double[][] columns = new double[width][rows];
    for (double[] column : columns) {
      double power = Math.pow(10, random.nextInt(14));
      Arrays.setAll(
          column,
          i ->
              random.nextInt(9) > 0
                  ? Math.round(random.nextGaussian() * 1e4) / power
                  : random.nextBoolean() ? Double.NaN : words.cell("w" + i));
    }
    Cells cells = new Cells(width, 1);
    Stream.of(Matrices.transpose(columns)).forEach(cells::add);
    for (int j : Indices.shuffled(width, random)) {
      assertThat(Arrays.stream(cells.column(j)).mapToLong(Double::doubleToRawLongBits).toArray())
          .isEqualTo(Arrays.stream(columns[j]).mapToLong(Double::doubleToRawLongBits).toArray());
    }
  }

  @Property(tries = 100, seed = "3")
  void linesAreThoseOfTheStandardLibrary(@ForAll long seed) throws IOException {
    SplittableRandom random = new SplittableRandom(seed);
    String text =
        random
            .ints(random.nextInt(12), 0, 5)
            .mapToObj(
                kind ->
                    kind < 3
                        ? List.of("\n", "\r", "\r\n").get(kind)
                        : "x".repeat(kind == 3 ? 1 : 65_533 + random.nextInt(5)))
            .collect(Collectors.joining());
    Lines lines = new Lines(new StringReader(text), "It");
    List<String> read = new ArrayList<>();
    while (lines.advance()) {
      read.add(lines.line());
    }
    assertThat(read).isEqualTo(text.lines().toList());
  }

  @ParameterizedTest
  @CsvSource({"f8,-20", "f4-fortran,-20", "f2,-20", "i2-big,-20", "i8,-20", "u1,200"})
  void numpyArraysAreReadAsNumpyWroteThem(String name, int first) {
    Table table = fixture(name + ".npy");
    assertThat(table.names()).containsExactly("1", "2", "3");
    assertThat(table.numbers(2))
        .containsExactly(first + 2, first + 12, first + 22, first + 32, first + 42);
  }

  @Test
  void aNumpyVectorIsATargetFileAndOtherArraysAreRefused() {
    Problem problem =
        new Assembly(List.of(fixture("vector.npy")), null, false, List.of())
            .problems(fixture("f8.npy"), Fixtures.roles("y"), Run.seeded(1))
            .get(0);
    assertThat(problem.targets().get(0).values()).containsExactly(1.5, 2.5, 3.5, 4.5);
    assertThatThrownBy(() -> fixture("cube.npy")).hasMessageContaining("matrix");
    assertThatThrownBy(() -> fixture("text.npy")).hasMessageContaining("plain numbers");
  }

  @Test
  void aBedFileEqualsPlinksOwnExport() {
    Table bed = fixture("genes.bed");
    Table raw = fixture("genes.raw");
    assertThat(bed.names())
        .isEqualTo(raw.names().stream().map(name -> name.replaceFirst("_[AB]$", "")).toList());
    for (int j = 4; j < raw.names().size(); j++) {
      assertThat(bed.texts(j))
          .isEqualTo(raw.texts(j).stream().map(cell -> cell.replace("NA", "")).toList());
    }
    assertThat(
            Preparation.of(bed, Fixtures.roles("PHENOTYPE"), Run.seeded(1))
                .get(0)
                .features()
                .rows())
        .isEqualTo(23 - Collections.frequency(raw.texts(5), "-9"));
  }

  @Test
  void aWorkbooksSheetIsChosenAndItsDatesStayDates() {
    Table table =
        TableFiles.read(
            FILES.resolve("book.xlsx"),
            new ReadOptions(
                null, null, null, null, 0, "Data", null, ReadOptions.Wanted.NONE, 1 << 30));
    assertThat(table.names()).containsExactly("when", "size", "flag", "kind");
    assertThat(table.texts(0).get(0)).startsWith("2020-01-31");
    assertThat(table.texts(1)).containsExactly("1.234", "-0.0000002", "#N/A");
    assertThat(table.texts(3)).containsExactly("a", "", "b");
    Ran.of("select", FILES.resolve("book.xlsx"), "--target size --sheet Third")
        .assertRefused("Notes, Data");
  }

  @Test
  void aFailedWriteLeavesTheOldFileAndNothingElse() throws IOException {
    Path file = Files.writeString(folder.resolve("out.txt"), "old");
    assertThatThrownBy(
            () ->
                WholeFile.write(
                    file,
                    out -> {
                      out.write("new".repeat(9000));
                      throw new IOException("The disk is full");
                    }))
        .hasMessageContaining("disk is full");
    assertThat(folder.toFile().list()).containsExactly("out.txt");
    assertThat(file).hasContent("old");
  }
}
