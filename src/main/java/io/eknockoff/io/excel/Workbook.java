package io.eknockoff.io.excel;

import io.eknockoff.io.Grid;
import io.eknockoff.io.Limits;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Source;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFormat;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** Reads one sheet of an .xlsx file. Formulas give their saved values, and dates become text. */
@Internal
public final class Workbook implements TableFormat {
  private static final Pattern DATE_FORMAT = Pattern.compile("(?i).*[dmyhs].*");

  private static final double TEXT_BYTES = 3; // on the heap, for each byte of the shared texts

  @Override
  public boolean recognises(String start) {
    return start.startsWith("504b0304");
  }

  @Override
  public Set<String> flags() {
    return Set.of("--sheet", "--header", "--skip", "--decimal");
  }

  @Override
  public Table read(Source opened, ReadOptions options) throws IOException {
    Path file = opened.seekable();
    String source = opened.name();
    try {
      checkExpansion(file, source, options.memory());
      Grid grid = new Grid(source, options, true, true, () -> Double.NaN);
      try (ReadableWorkbook book =
              new ReadableWorkbook(file.toFile(), new ReadingOptions(true, false));
          Stream<Row> rows =
              choose(book.getSheets().toList(), source, options.sheet(), grid).openStream()) {
        for (Iterator<Row> each = rows.iterator(); each.hasNext(); ) {
          Row row = each.next();
          row.forEach(cell -> grid.cell(cell == null ? "" : text(cell, options)));
          grid.endLine(row.getRowNum());
        }
        return grid.finish();
      }
    } catch (InputException | CancellationException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw new InputException(
          "%s is a damaged workbook, or a zip archive that is no .xlsx file.", source);
    }
  }

  /** Counts what the parts really expand to, since their declared sizes may be wrong. */
  private static void checkExpansion(Path file, String source, long memory) throws IOException {
    byte[] buffer = new byte[1 << 16];
    long stored = Files.size(file);
    long expanded = 0;
    try (ZipFile zip = new ZipFile(file.toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        long before = expanded;
        try (InputStream in = zip.getInputStream(entry)) {
          for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
            expanded += count;
            Limits.checkBytes(source, expanded, stored);
          }
        }
        if (entry.getName().endsWith("sharedStrings.xml")) {
          Limits.checkHeap(source, TEXT_BYTES * (expanded - before), memory);
        }
      }
    }
  }

  private static Sheet choose(
      List<Sheet> sheets, String source, @Nullable String wanted, Grid grid) {
    List<String> names = sheets.stream().map(Sheet::getName).toList();
    if (wanted == null) {
      Sheet first =
          sheets.stream()
              .filter(sheet -> sheet.getVisibility() == SheetVisibility.VISIBLE)
              .findFirst()
              .orElse(sheets.get(0));
      if (sheets.size() > 1) {
        grid.note(
            "Sheet '"
                + first.getName()
                + "' is read; --sheet chooses among "
                + Text.list(names)
                + ".");
      }
      return first;
    }
    int position =
        names.contains(wanted)
            ? names.indexOf(wanted)
            : wanted.matches("\\d{1,6}") ? Integer.parseInt(wanted) - 1 : -1;
    if (position < 0 || position >= sheets.size()) {
      throw new InputException(
          "%s has no sheet '%s'; its sheets are %s.", source, wanted, Text.list(names));
    }
    return sheets.get(position);
  }

  private static String text(Cell cell, ReadOptions options) {
    if (!(cell.getValue() instanceof BigDecimal number)) {
      if (cell.getType() == CellType.FORMULA
          && (cell.getRawValue() == null || cell.getRawValue().isEmpty())
          && !(cell.getValue() instanceof String)) {
        throw new InputException(
            "The formula in cell %s has no saved value; open the workbook and save it again.",
            cell.getAddress());
      }
      return cell.getType() == CellType.ERROR ? String.valueOf(cell.getRawValue()) : cell.getText();
    }
    String format = cell.getDataFormatString();
    int id = cell.getDataFormatId() == null ? 0 : cell.getDataFormatId();
    // Formats 14 to 22 and 45 to 47 are the built-in dates and times.
    String shown = format == null ? "" : format.replaceAll("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].", "");
    if ((id >= 14 && id <= 22) || (id >= 45 && id <= 47) || DATE_FORMAT.matcher(shown).matches()) {
      return LocalDateTime.of(1899, 12, 30, 0, 0)
          .plusSeconds(Math.round(number.doubleValue() * Duration.ofDays(1).toSeconds()))
          .toString();
    }
    // A stored number has no thousands mark, and must not be doubted for one.
    String digits = Text.plain(number.doubleValue());
    return (digits.matches("-?\\d+\\.\\d{3}") ? digits + "0" : digits)
        .replace('.', options.decimal() == null ? '.' : options.decimal());
  }
}
