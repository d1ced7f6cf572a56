package io.eknockoff.io.excel;

import io.eknockoff.io.Grid;
import io.eknockoff.io.Table;
import io.eknockoff.runtime.Text;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.Row;
import org.jspecify.annotations.Nullable;

/** Passes a sheet's rows to a grid. Formulas give their saved values, and dates become text. */
final class SheetCells {
  private static final Pattern LITERAL = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].");
  private static final Pattern DATE_FORMAT = Pattern.compile("(?is).*[dmyhs].*");
  private static final Pattern ELAPSED = Pattern.compile("(?is).*\\[(h+|m+|s+)].*");

  /** The built-in dates and times, East Asian ones among them; 46 is an elapsed time. */
  private static final Pattern DATE_IDS = Pattern.compile("1[4-9]|2[0-27-9]|3[0-6]|4[57]|5[0-8]");

  /** A character that XML cannot hold, such as _x000D_. */
  private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");

  private static final double DAY = 86_400; // seconds
  private static final double LAST_DAY = 2_958_465; // the end of the year 9999

  private final Grid grid;
  private final LocalDateTime origin;
  private final Map<String, Boolean> dates = new HashMap<>();
  private String firstBlank = "";
  private int blanks;
  private long number;

  SheetCells(Grid grid, boolean from1904) {
    this.grid = grid;
    origin = (from1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, 30)).atStartOfDay();
  }

  void add(Row row) {
    row.forEach(this::add);
    // A row need not say which it is.
    number = Math.max(number + 1, row.getRowNum());
    grid.endLine(number);
  }

  private void add(@Nullable Cell cell) {
    if (cell == null) {
      grid.cell("");
      return;
    }
    if (cell.getType() == CellType.FORMULA && cell.getValue() == null) {
      firstBlank = blanks++ == 0 ? cell.getAddress().toString() : firstBlank;
    }
    if (!(cell.getValue() instanceof BigDecimal exact)) {
      String text =
          cell.getType() == CellType.ERROR ? String.valueOf(cell.getRawValue()) : cell.getText();
      grid.cell(
          text.contains("_x") ? ESCAPE.matcher(text).replaceAll(SheetCells::unescaped) : text);
    } else if (isDate(cell) && Math.abs(exact.doubleValue()) <= LAST_DAY) {
      grid.cell(origin.plusSeconds(Math.round(exact.doubleValue() * DAY)).toString());
    } else {
      grid.number(exact.doubleValue());
    }
  }

  private static String unescaped(MatchResult escape) {
    return Matcher.quoteReplacement(Character.toString(Integer.parseInt(escape.group(1), 16)));
  }

  private boolean isDate(Cell cell) {
    String format = Objects.toString(cell.getDataFormatString(), "");
    String id = String.valueOf(cell.getDataFormatId());
    return dates.computeIfAbsent(
        id,
        key ->
            !ELAPSED.matcher(format).matches()
                && (DATE_IDS.matcher(id).matches()
                    || DATE_FORMAT.matcher(LITERAL.matcher(format).replaceAll("")).matches()));
  }

  /** The table. A formula that gives the empty text looks like one that was never calculated. */
  Table finish() {
    if (blanks > 0) {
      grid.note(
          Text.format(
              "Read as missing: %s without a saved value, from cell %s on; if that is not meant, open the workbook and save it again.",
              Text.count(blanks, "formula"), firstBlank));
    }
    return grid.finish();
  }
}
