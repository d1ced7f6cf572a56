package io.eknockoff.io;

import static org.assertj.core.api.Assertions.assertThat;

import io.eknockoff.cli.Ran;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Workbooks that are written part by part, in the forms that ECMA-376 allows. */
class WorkbookTest {
  private static final String HEADER =
      "<row><c t='inlineStr'><is><t>a_x000D_b</t></is></c><c t='inlineStr'><is><t>y</t></is></c></row>";

  @TempDir Path folder;

  private Path book(boolean from1904, String... sheets) throws IOException {
    String relation =
        "<Relationship Id='%s' Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/%s' Target='%s'/>";
    String type =
        "<Override PartName='/xl/%s.xml' ContentType='application/vnd.openxmlformats-officedocument.spreadsheetml.%s+xml'/>";
    Function<IntFunction<String>, String> each =
        part ->
            IntStream.rangeClosed(1, sheets.length).mapToObj(part).collect(Collectors.joining());
    Map<String, String> parts = new LinkedHashMap<>();
    parts.put(
        "[Content_Types].xml",
        "<Types>"
            + type.formatted("workbook", "sheet.main")
            + type.formatted("styles", "styles")
            + "</Types>");
    parts.put(
        "xl/workbook.xml",
        "<workbook xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'><workbookPr date1904='"
            + from1904
            + "'/><sheets>"
            + each.apply(s -> "<sheet name='S%d' sheetId='%1$d' r:id='r%1$d'/>".formatted(s))
            + "</sheets></workbook>");
    parts.put(
        "xl/_rels/workbook.xml.rels",
        "<Relationships>"
            + each.apply(
                s -> relation.formatted("r" + s, "worksheet", "worksheets/sheet" + s + ".xml"))
            + "</Relationships>");
    parts.put(
        "xl/styles.xml",
        "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='31'/><xf numFmtId='46'/></cellXfs></styleSheet>");
    for (int s = 0; s < sheets.length; s++) {
      parts.put(
          "xl/worksheets/sheet" + (s + 1) + ".xml",
          "<worksheet><sheetData>" + sheets[s] + "</sheetData></worksheet>");
    }
    Path file = folder.resolve("book.xlsx");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
      for (Map.Entry<String, String> part : parts.entrySet()) {
        zip.putNextEntry(new ZipEntry(part.getKey()));
        zip.write(part.getValue().replace('\'', '"').getBytes(StandardCharsets.UTF_8));
      }
    }
    return file;
  }

  @ParameterizedTest
  @CsvSource(
      quoteCharacter = '`',
      value = {
        "false,<c t='str'><f>A9</f><v></v></c>,``",
        "false,<c t='str'><f>A9</f><v/></c>,``",
        "false,<c t='e'><f>1/0</f><v>#DIV/0!</v></c>,#DIV/0!",
        "false,<c s='1'><v>45292</v></c>,2024-01-01T00:00",
        "true,<c s='1'><v>43830</v></c>,2024-01-01T00:00",
        "false,<c s='2'><v>1.25</v></c>,1.25",
        "false,<c t='d'><v>2024-01-01T00:00:00</v></c>,2024-01-01T00:00:00",
        "false,<c><v>1.234</v></c>,1.234"
      })
  void aCellIsWhatTheSheetShowsInRowsWithoutNumbers(boolean from1904, String cell, String text)
      throws IOException {
    Table table =
        TableFiles.read(
            book(from1904, HEADER + "<row>" + cell + "<c><v>2</v></c></row>"),
            ReadOptions.detect());
    assertThat(table.names()).containsExactly("a\rb", "y");
    assertThat(table.texts(0)).containsExactly(text);
    assertThat(
            table.notes().stream()
                .anyMatch(note -> note.contains("1 formula without a saved value")))
        .isEqualTo(text.isEmpty());
  }

  @Test
  void theSheetWithTheTargetIsRead() throws IOException {
    String rows =
        IntStream.range(0, 30)
            .mapToObj(
                i -> "<row><c><v>" + i * i % 13 + "</v></c><c><v>" + Math.sin(i) + "</v></c></row>")
            .collect(Collectors.joining());
    Path file =
        book(
            false,
            "<row><c t='inlineStr'><is><t>Cover</t></is></c></row>",
            HEADER.replace(">y<", ">z<") + rows,
            HEADER + rows);
    assertThat(Ran.of("select", file, "--target y").err()).contains("Sheet 'S3' is read");
    assertThat(Ran.of("select", file, "--target z").err()).contains("Sheet 'S2' is read");
  }
}
