package io.eknockoff.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Made-up tables in the layouts of the usual pipelines. */
class FeaturesInRowsTest {
  private static final String SAMPLES = Sheets.across(i -> "S" + i);

  @TempDir Path folder;

  private Path file(String head, IntFunction<String> line, String... foot) throws IOException {
    return Files.write(
        folder.resolve("table.tsv"),
        Stream.of(Stream.of(head), IntStream.range(0, 4).mapToObj(line), Stream.of(foot))
            .flatMap(part -> part)
            .toList());
  }

  private Path targets() throws IOException {
    return Sheets.write(
        folder.resolve("targets.csv"), "sample,y", i -> "S" + i + "," + Sheets.target(i));
  }

  private Ran joined(Path table, Object... more) throws IOException {
    return Sheets.select(
        ArrayUtils.addAll(
            new Object[] {table, "--transpose --target y --target-file", targets()}, more));
  }

  private static String described(Ran ran, String heading) {
    return Sheets.feature(ran, "g1").getAsJsonObject("description").get(heading).getAsString();
  }

  @Test
  void descriptionsGoAlongToEveryOutput() throws IOException {
    Path inputs = Sheets.INPUTS.resolve("annotation-columns");
    Path table =
        Files.writeString(
            folder.resolve("t.tsv"),
            Files.readString(inputs.resolve("table.tsv"))
                .replace("Protein number 3\t", "=<b>bold\t"));
    Path page = folder.resolve("page.html");
    Function<String, Ran> as =
        format ->
            Ran.of(
                "select",
                table,
                "--transpose --target dose --target-file",
                inputs.resolve("targets.csv"),
                "--kfwer 1 --alpha 0.01 --report",
                page,
                "--format",
                format);
    Ran json = as.apply("json");
    assertThat(json.selected(0)).containsExactly("Q00003");
    assertThat(
            Sheets.feature(json, "Q00003")
                .getAsJsonObject("description")
                .get("Genes")
                .getAsString())
        .isEqualTo("GENE3");
    assertThat(as.apply("table").out()).containsPattern("Q00003 +yes.*GENE3; =<b>bold");
    assertThat(as.apply("csv").out()).contains("description:Genes", ",GENE3,'=<b>bold");
    assertThat(page).content().contains("GENE3; =&lt;b&gt;bold").doesNotContain("<b>bold");
  }

  @Test
  void featureCountsHasACommentNumbersThatDescribeAndPathsForNames() throws IOException {
    Ran ran =
        joined(
            file(
                "# Program:featureCounts v2; Command:\"featureCounts\" \"-a\", \"x\nGeneid\tChr\tStart\tEnd\tStrand\tLength\t"
                    + Sheets.across(i -> "bam/S" + i + "_L00" + i % 3 + ".sorted.bam"),
                j ->
                    "g"
                        + j
                        + "\t"
                        + (j == 3 ? "X" : j + 1)
                        + "\t100\t200\t+\t"
                        + (500 + j)
                        + "\t"
                        + Sheets.across(j),
                "__no_feature\t\t\t\t\t\t" + Sheets.across(i -> i * i % 17)));
    Sheets.assertAsClean(ran, "g1");
    assertThat(described(ran, "Length")).isEqualTo("501");
    assertThat(ran.err())
        .contains(
            "Line 1 is set aside as a comment",
            "'bam/S0_L000.sorted.bam' are taken for",
            "__no_feature");
  }

  @Test
  void aGeoSeriesHasItsTargetsAboveTheHeader() throws IOException {
    Path table =
        file(
            "!Series_title\t\"A, \"\"b\"\"\"\n".repeat(70)
                + "\n!Sample_title\t"
                + Sheets.across(i -> "\"case " + i + "\"")
                + "\n!Sample_characteristics_ch1\t"
                + Sheets.across(
                    i -> i % 2 == 0 ? "\"dose: " + Sheets.target(i) + "\"" : "\"sex: f\"")
                + "\n!Sample_characteristics_ch1\t"
                + Sheets.across(i -> i % 2 == 0 ? "\"\"" : "\"dose: " + Sheets.target(i) + "\"")
                + "\n!series_matrix_table_begin\n\"ID_REF\"\t"
                + SAMPLES,
            j -> "\"g" + j + "\"\t" + Sheets.across(j),
            "!series_matrix_table_end");
    Sheets.assertAsClean(Sheets.select(table, "--transpose --target dose"), "g1");
    Sheets.select(table, "--target dose").assertRefused("name of a row", "--transpose");
  }

  @Test
  void gctCountsItsDescriptions() throws IOException {
    Sheets.assertAsClean(
        joined(
            file(
                "#1.2\n4\t80\nName\tDescription\t" + SAMPLES,
                j -> "g" + j + "\tna\t" + Sheets.across(j))),
        "g1");
    Ran ran =
        Sheets.select(
            file(
                "#1.3\n4\t80\t1\t2\nid\tcode\t"
                    + SAMPLES
                    + "\nage\t-666\t"
                    + Sheets.across(i -> i % 9)
                    + "\ny\t-666\t"
                    + Sheets.across(4),
                j -> "g" + j + "\t" + (70 + j) + "\t" + Sheets.across(j)),
            "--transpose --target y");
    Sheets.assertAsClean(ran, "g1");
    assertThat(described(ran, "code")).isEqualTo("71");
  }

  @Test
  void perseusPutsTheSamplesFirstAndTagsItsRows() throws IOException {
    Path table =
        file(
            SAMPLES
                + "\tPeptides\tProtein\n#!{Type}"
                + Sheets.across(i -> "E")
                + "\tN\tT\n#!{N:y}"
                + Sheets.across(4)
                + "\t\t",
            j -> Sheets.across(j) + "\t" + (3 + j) + "\tg" + j);
    Sheets.assertAsClean(Sheets.select(table, "--transpose --target y"), "g1");
  }

  @Test
  void msDialIndentsItsRowsAboveTheHeader() throws IOException {
    Path table =
        file(
            "\t\tClass\t"
                + Sheets.across(i -> i % 2 == 0 ? "A" : "B")
                + "\n\t\ty\t"
                + Sheets.across(4)
                + "\nAlignment ID\tAverage Mz\tMetabolite name\t"
                + SAMPLES,
            j -> j + "\t100.10" + j + "\tUnknown\t" + Sheets.across(j));
    Sheets.assertAsClean(Sheets.select(table, "--transpose --target y"), "1");
  }

  @Test
  void qiimeCommentsItsHeaderAndEndsWithATaxonomy() throws IOException {
    Ran ran =
        joined(
            file(
                "# Constructed from biom file\n#OTU ID\t" + SAMPLES + "\ttaxonomy",
                j -> "g" + j + "\t" + Sheets.across(j) + "\tk__B; p__" + j));
    Sheets.assertAsClean(ran, "g1");
    assertThat(described(ran, "taxonomy")).isEqualTo("k__B; p__1");
  }

  @Test
  void aTargetRowNeedsNoSecondFileAndARepeatedFirstColumnNamesNothing() throws IOException {
    Path table =
        file(
            "CHR\tSNP\tPOS\t" + SAMPLES + "\n\ty\t\t" + Sheets.across(4),
            j -> "1\tg" + j + "\t" + j + "\t" + Sheets.across(j));
    Sheets.assertAsClean(Sheets.select(table, "--transpose --target y"), "g1");
  }

  @Test
  void namesMayComeLastAndATotalIsNoFeature() throws IOException {
    Sheets.assertAsClean(
        joined(
            file(
                SAMPLES + "\tAbout\tGene",
                j -> Sheets.across(j) + "\tgene no. " + j + "\tg" + j,
                Sheets.across(4) + "\t\tTotal")),
        "g1");
  }

  @Test
  void aSequencersIndexIsNoIdentifierButTwoInOneNameAreRefused() throws IOException {
    IntFunction<String> line = j -> "g" + j + "\t" + Sheets.across(j);
    Sheets.assertAsClean(
        joined(file("gene\t" + Sheets.across(i -> "S" + i + "_S" + (79 - i) + "_L001.bam"), line)),
        "g1");
    joined(file("gene\t" + Sheets.across(i -> "S" + i + "-S" + (79 - i) + ".bam"), line))
        .assertRefused("more than one");
  }

  @Test
  void theHeaderItselfCanHoldTheClasses() throws IOException {
    Path table =
        file(
            "group\t"
                + Sheets.across(i -> Sheets.VALUES[4][i] > 0 ? "case" : "control")
                + "\nsample\t"
                + SAMPLES,
            j -> "g" + j + "\t" + Sheets.across(j));
    assertThat(Sheets.select(table, "--transpose --target group").selected(0))
        .containsExactly("g1");
  }

  @Test
  void severalQuantitiesForASampleNeedAChoice() throws IOException {
    Path table =
        file(
            "Protein IDs\tScore\t"
                + Sheets.across(i -> "Peptides S" + i)
                + "\t"
                + Sheets.across(i -> "LFQ_intensity_S" + i)
                + "\tReverse",
            j -> "g" + j + "\t3.5\t" + Sheets.across(i -> i % 4) + "\t" + Sheets.across(j) + "\t");
    joined(table).assertRefused("'Peptides *'", "--samples 'LFQ_intensity_*'");
    Sheets.assertAsClean(joined(table, "--samples LFQ_intensity_*"), "g1");
  }

  @Test
  void aLayoutThatDoesNotFitIsNamed() throws IOException {
    Path wide = file("gene\t" + SAMPLES, j -> "g" + j + "\t" + Sheets.across(j));
    Sheets.select(wide, "--target y --target-file", targets())
        .assertRefused("names of the table's columns", "--transpose");
    joined(
            Sheets.write(
                folder.resolve("plain.csv"), "id,a,b,c,d", i -> "S" + i + "," + Sheets.features(i)))
        .assertRefused("leave out --transpose");
    joined(
            Sheets.write(
                folder.resolve("long.csv"),
                "assay,sample,value",
                i -> "g" + i % 4 + ",S" + i / 4 + "," + i))
        .assertRefused("a row for each sample and feature");
  }
}
