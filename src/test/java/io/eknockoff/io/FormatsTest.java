package io.eknockoff.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.eknockoff.cli.Ran;
import io.eknockoff.runtime.InputException;
import io.eknockoff.store.GenotypeMatrix;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that R, plink2 and bcftools wrote, against what those tools say is in them. */
class FormatsTest {
  private static final Path FILES = Path.of("src/test/resources/files");

  @TempDir Path folder;

  private static Table read(Path file) {
    return TableFiles.read(file, ReadOptions.detect());
  }

  private static Table fixture(String name) {
    return read(FILES.resolve(name));
  }

  private static double[] numbers(Table table, int column) {
    return Arrays.stream(table.cells(column)).map(cell -> Double.isNaN(cell) ? -1 : cell).toArray();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "mixed-snappy.parquet",
        "mixed-gzip.parquet",
        "mixed-zstd.parquet",
        "mixed-nano.parquet",
        "mixed.sas7bdat"
      })
  void aBinaryTableEqualsTheCsvThatRWrote(String name) {
    Table table = fixture(name);
    Table csv = fixture("mixed.csv");
    assertThat(table.names()).isEqualTo(csv.names());
    for (String column : List.of("id", "dose", "count", "site", "day", "y")) {
      assertThat(table.texts(table.position(column))).isEqualTo(csv.texts(csv.position(column)));
    }
    assertThat(table.numbers(2)).containsExactly(csv.numbers(2), within(1e-29));
    assertThat(table.texts(0)).startsWith("001", "002");
  }

  @Test
  void sasLabelsGoAlong() {
    assertThat(fixture("mixed.sas7bdat").metadata().descriptions().of("dose"))
        .isEqualTo(Map.of("label", "Dose in mg"));
  }

  @Test
  void parquetsNamesAndPathStayText() throws IOException {
    Files.copy(FILES.resolve("mixed-gzip.parquet"), folder.resolve("a'1.parquet"));
    Path partition = Files.createDirectory(folder.resolve("key=value"));
    for (Path copy : List.of(folder.resolve("a'[1].parquet"), partition.resolve("it's.bin"))) {
      Table table = read(Files.copy(FILES.resolve("odd.parquet"), copy));
      assertThat(table.names()).containsExactly("Aa", "AA", "long", "x\"; DROP TABLE t; --");
      assertThat(table.texts(0)).containsExactly("1.5", "", "-Inf");
      assertThat(table.texts(1)).containsExactly("true", "false", "");
      assertThat(table.texts(2)).containsExactly("9007199254740993", "9007199254740992", "7");
      assertThat(table.texts(3)).containsExactly("1E2", "10E1", "a");
      assertThat(table.notes())
          .containsExactly("Set aside because they hold lists or records: list.");
    }
    assertThat(read(Files.writeString(folder.resolve("genes.tsv"), "PAR1\tPAR2\n1\t2\n")).names())
        .containsExactly("PAR1", "PAR2");
  }

  @ParameterizedTest
  @CsvSource({"calls.vcf.gz,calls.raw", "dosages.vcf.gz,dosages.raw", "odd.vcf,odd.raw"})
  void aVcfCountsWhatPlinkDoes(String name, String counted) {
    Table vcf = fixture(name);
    Table raw = fixture(counted);
    assertThat(vcf.texts(0)).isEqualTo(raw.texts(1));
    assertThat(vcf.names()).hasSize(raw.names().size() - 5);
    for (int j = 1; j < vcf.names().size(); j++) {
      assertThat(numbers(vcf, j)).containsExactly(numbers(raw, j + 5), within(1e-6));
    }
    assertThat(vcf.stored().orElseThrow().matrix() instanceof GenotypeMatrix)
        .isEqualTo(!name.startsWith("dosages"));
  }

  @Test
  void aVcfsVariantsAreNamedAndPlaced() {
    Table table = fixture("odd.vcf");
    assertThat(table.names()).startsWith("IID", "rs1", "rs2_T", "rs2_G", "1:300:G:GTT", "rs4_A");
    assertThat(table.metadata().descriptions().of("rs4_C"))
        .isEqualTo(Map.of("CHROM", "2", "POS", "50", "REF", "T", "ALT", "C"));
    assertThat(String.join(" ", table.notes()))
        .contains("haploid", "2 variants with several", "FILTER is not PASS: 1 variant");
  }

  @Test
  void aVcfJoinsAPlinkFileAndItsFieldCanBeChosen() throws IOException {
    Table calls = fixture("calls.raw");
    Path second = folder.resolve("y.txt");
    Files.write(
        second,
        Stream.concat(
                Stream.of("FID IID y"),
                IntStream.range(0, calls.rows())
                    .mapToObj(
                        i ->
                            "0 per"
                                + i
                                + " "
                                + (9 * Math.max(0, numbers(calls, 8)[i]) + Math.sin(i))))
            .toList());
    assertThat(
            Ran.of(
                    "select",
                    FILES.resolve("calls.vcf.gz"),
                    "--target y --format json --target-file",
                    second)
                .selected(0))
        .containsExactly("snp2");
    Path dosages = FILES.resolve("dosages.vcf.gz");
    assertThat(Ran.of("select", dosages, "--target y --vcf-field GT --target-file", second).err())
        .contains("by GT");
    Ran.of("select", FILES.resolve("mixed.csv"), "--target y --vcf-field GT")
        .assertRefused("does not apply");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "GT 0/0 0/2;'0/2' for sample 'b' is no genotype",
        "GT 0/0/1 0/1;more than two alleles",
        "GT 0/0;1 call but the header names 2",
        "GT 0/0 0/0 0/0 0/0;4 calls",
        "PL 1,2,3 1,2,3;no GT or DS",
        "DS 0.5 2.5;no dosage from 0 to 2",
        "GT;no variant with a position and calls"
      })
  void aFaultInAVcfIsNamedWithItsLine(String calls, String cause) throws IOException {
    String text =
        "##fileformat=VCFv4.2\n"
            + (calls.startsWith("DS") ? "##FORMAT=<ID=DS,\n" : "\n")
            + "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT a b\n1 5 . A G . . . "
            + calls;
    Path file = Files.writeString(folder.resolve("x.vcf"), text.replace(' ', '\t'));
    assertThatThrownBy(() -> read(file))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("ine 4", cause);
  }

  @ParameterizedTest
  @CsvSource({
    "other.sav,read_sav",
    "other.dta,read_dta",
    "other-old.dta,read_dta",
    "other.xpt,read_xpt",
    "other.rds,readRDS",
    "other.RData,R workspace",
    "other.pgen,--make-bed",
    "other.bcf,bcftools view"
  })
  void aFormatThatIsNotReadIsNamedWithAWayToConvertIt(String name, String way) throws IOException {
    Ran.of("select", Files.copy(FILES.resolve(name), folder.resolve("table.csv")), "--target y")
        .assertRefused(way);
  }

  @Test
  void soIsPlinksTextFormat() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("x.txt"), "f1 i1 0 0 2 -9 0 0 A C G G T T A A 0 0 C C G T\n".repeat(20));
    Ran.of("select", file, "--target 6").assertRefused("(.ped)", "--make-bed");
  }

  @ParameterizedTest
  @CsvSource({"894844460d0a1a0a0000,.h5ad", "d0cf11e0a1b11ae10000,.xls"})
  void soIsOneThatIsKnownByItsPublishedSignature(String start, String name) throws IOException {
    Ran.of(
            "select",
            Files.write(folder.resolve("table"), HexFormat.of().parseHex(start)),
            "--target y")
        .assertRefused(name);
  }
}
