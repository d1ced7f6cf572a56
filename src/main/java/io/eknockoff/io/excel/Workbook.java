package io.eknockoff.io.excel;

import io.eknockoff.io.Grid;
import io.eknockoff.io.Names;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Source;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFormat;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/** Reads one sheet of an .xlsx file. */
@Internal
public final class Workbook implements TableFormat {
  private static final int GLANCE = 40; // rows that show a sheet's header and whether it is a table
  private static final int LEAST_ROWS = 10; // as an analysis needs; a shorter sheet is a cover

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
      if (WorkbookParts.check(file, source, options.memory())) {
        Path given = file;
        file = opened.temporary();
        WorkbookParts.retype(given, file);
      }
      try (ReadableWorkbook book =
          new ReadableWorkbook(file.toFile(), new ReadingOptions(true, false))) {
        List<Sheet> sheets = book.getSheets().toList();
        List<String> names = sheets.stream().map(Sheet::getName).toList();
        if (options.sheet() != null || sheets.size() == 1) {
          int place = options.sheet() == null ? 0 : place(names, options.sheet(), source);
          return read(book, sheets.get(place), Long.MAX_VALUE, source, options);
        }
        Sheet sheet = likeliest(book, sheets, source, options);
        String note = "Sheet '%s' is read; --sheet chooses among %s.";
        return read(book, sheet, Long.MAX_VALUE, source, options)
            .noting(List.of(Text.format(note, sheet.getName(), Text.list(names))));
      }
    } catch (InputException | CancellationException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw new InputException(
          "%s is a damaged workbook or zip archive, or one that was cut short.", source);
    }
  }

  private static Table read(
      ReadableWorkbook book, Sheet sheet, long most, String source, ReadOptions options)
      throws IOException {
    SheetCells cells =
        new SheetCells(new Grid(source, options, true, true, () -> Double.NaN), book.isDate1904());
    try (Stream<Row> rows = sheet.openStream()) {
      rows.limit(most).forEachOrdered(cells::add);
    }
    return cells.finish();
  }

  /** The first visible sheet that is a table and has the target; else one that is either. */
  private static Sheet likeliest(
      ReadableWorkbook book, List<Sheet> sheets, String source, ReadOptions options)
      throws IOException {
    Sheet best = sheets.get(0);
    int most = -1;
    for (Sheet sheet : sheets) {
      int marks =
          sheet.getVisibility() == SheetVisibility.VISIBLE
              ? marks(book, sheet, source, options)
              : -1;
      best = marks > most ? sheet : best;
      most = Math.max(most, marks);
    }
    return best;
  }

  private static int marks(ReadableWorkbook book, Sheet sheet, String source, ReadOptions options)
      throws IOException {
    try {
      Table start = read(book, sheet, (long) GLANCE + options.skip(), source, options);
      boolean holds = new Names(start.names()).present(options.wanted().targets()).length > 0;
      return (holds ? 2 : 0) + (start.rows() >= LEAST_ROWS && start.names().size() > 1 ? 1 : 0);
    } catch (InputException e) {
      // If it is read all the same, the fault is reported then.
      return 0;
    }
  }

  private static int place(List<String> names, String wanted, String source) {
    int position =
        names.contains(wanted)
            ? names.indexOf(wanted)
            : wanted.matches("\\d{1,6}") ? Integer.parseInt(wanted) - 1 : -1;
    if (position < 0 || position >= names.size()) {
      throw new InputException(
          "%s has no sheet '%s'; its sheets are %s.", source, wanted, Text.list(names));
    }
    return position;
  }
}
