package io.eknockoff.io.sas;

import com.epam.parso.Column;
import com.epam.parso.ColumnFormat;
import com.epam.parso.SasFileProperties;
import com.epam.parso.SasFileReader;
import com.epam.parso.date.OutputDateType;
import com.epam.parso.date.SasTemporalFormatter;
import com.epam.parso.impl.SasFileReaderImpl;
import io.eknockoff.io.Descriptions;
import io.eknockoff.io.Grid;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Source;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFormat;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CancellationException;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** A .sas7bdat file, plain or compressed. Dates become text, and the variables' labels go along. */
@Internal
public final class SasFormat implements TableFormat {
  private static final String MAGIC = "00".repeat(12) + "c2ea8160b31411cfbd92080009c7318c181f1011";
  private static final LocalDateTime ORIGIN = LocalDateTime.of(1960, 1, 1, 0, 0);
  private static final double DAY = 86_400; // seconds
  private static final double LATEST = 2.5e11; // seconds; about the year 9900

  @Override
  public boolean recognises(String start) {
    return start.startsWith(MAGIC);
  }

  @Override
  public Set<String> flags() {
    return Set.of("--encoding", "--decimal");
  }

  @Override
  public Table read(Source source, ReadOptions options) throws IOException {
    Path file = source.seekable();
    long size = Files.size(file);
    try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
      String encoding = options.encoding() == null ? null : options.encoding().name();
      SasFileReader reader =
          new SasFileReaderImpl(new SasPages(in, size), encoding, OutputDateType.SAS_VALUE);
      SasFileProperties says = reader.getSasFileProperties();
      // The library logs what it cannot read, and goes on.
      if (reader.getColumns().isEmpty()
          || reader.getColumns().size() != says.getColumnsCount()
          || says.getHeaderLength() + (double) says.getPageCount() * says.getPageLength() > size
          || says.getRowCount() > size
          || says.getRowLength() > says.getPageLength()
          || reader.getColumns().stream()
              .anyMatch(column -> column.getLength() > says.getRowLength())) {
        throw new EOFException();
      }
      return table(reader, source, options);
    } catch (InputException | CancellationException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw new InputException(
          "%s is a damaged or encrypted SAS file, or one that was cut short.", source.name());
    }
  }

  private static Table table(SasFileReader reader, Source source, ReadOptions options)
      throws IOException {
    List<Column> columns = reader.getColumns();
    SasFileProperties says = reader.getSasFileProperties();
    double[] units = columns.stream().mapToDouble(SasFormat::seconds).toArray();
    // The library rounds a plain number that is within 1e-14 of a whole one, but not a time.
    columns.forEach(column -> column.setFormat(new ColumnFormat("DATETIME")));
    Grid grid =
        Grid.of(
            source.name(),
            options,
            columns.stream().map(column -> column.getName().strip()).toList(),
            j -> columns.get(j).getType() != Number.class,
            says.getRowCount());
    long rows = 0;
    boolean garbled = false;
    for (long i = 0; i < says.getRowCount(); i++) {
      // A deleted row comes as none.
      @Nullable Object[] row = reader.readNext();
      for (int j = 0; row != null && j < units.length; j++) {
        garbled |= row[j] instanceof String text && text.indexOf('\uFFFD') >= 0;
        add(row[j], units[j], grid);
      }
      rows += row == null ? 0 : 1;
      grid.endLine(rows);
    }
    if (rows < says.getRowCount()) {
      grid.note(
          Text.format(
              "Left out as deleted in %s: %s.",
              source.name(), Text.count(says.getRowCount() - rows, "row")));
    }
    if (garbled) {
      grid.note(source.name() + " has text that is not in the encoding it names; give --encoding.");
    }
    Table table = grid.finish();
    List<String> labels =
        columns.stream().map(column -> StringUtils.stripToEmpty(column.getLabel())).toList();
    return labels.stream().allMatch(String::isEmpty)
        ? table
        : table.with(
            table
                .metadata()
                .with(new Descriptions(List.of("label"), table.names(), List.of(labels::get))));
  }

  /** The seconds that a date's unit has; 0 for any other column. */
  private static double seconds(Column column) {
    String format = column.getFormat().getName();
    return SasTemporalFormatter.isDateTimeFormat(format)
        ? 1
        : SasTemporalFormatter.isDateFormat(format) ? DAY : 0;
  }

  private static void add(@Nullable Object value, double unit, Grid grid) {
    if (!(value instanceof Number number)) {
      grid.cell(Objects.toString(value, ""));
    } else if (unit > 0 && Math.abs(number.doubleValue() * unit) < LATEST) {
      LocalDateTime time = ORIGIN.plusSeconds(Math.round(number.doubleValue() * unit));
      grid.cell(unit == DAY ? time.toLocalDate().toString() : time.toString());
    } else {
      grid.number(number.doubleValue());
    }
  }
}
