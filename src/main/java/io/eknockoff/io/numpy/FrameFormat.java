package io.eknockoff.io.numpy;

import com.google.gson.Gson;
import io.eknockoff.io.Descriptions;
import io.eknockoff.io.Limits;
import io.eknockoff.io.Metadata;
import io.eknockoff.io.Names;
import io.eknockoff.io.ReadOptions;
import io.eknockoff.io.Source;
import io.eknockoff.io.Table;
import io.eknockoff.io.TableFormat;
import io.eknockoff.io.Words;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.store.NumberMatrix;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.commons.lang3.Validate;
import org.jspecify.annotations.Nullable;

/**
 * A data frame as the Python and R packages pass it, for the length of one call. After four bytes
 * of magic come the size of the {@link Header}, in four little-endian bytes, and the header as
 * JSON. Then comes the matrix of the features, and then each further column as doubles. NaN is
 * missing.
 */
@Internal
public final class FrameFormat implements TableFormat {
  private static final int LEAD = 8; // bytes before the header
  private static final String DOUBLES = "<f8";

  /**
   * What the numbers are.
   *
   * @param firstRow the number by which the caller's language calls the first row
   * @param width the columns of the matrix, which are the first of the names
   * @param type of the matrix, as NumPy spells it
   * @param levels by name, for the columns that hold places among labels, counted from 0
   * @param declared those of them whose levels are in an order that the user chose
   */
  record Header(
      int rows,
      int firstRow,
      List<String> names,
      int width,
      String type,
      boolean byRow,
      Map<String, List<String>> levels,
      Set<String> declared) {
    Header {
      names = List.copyOf(names);
      declared = Set.copyOf(declared);
      levels =
          levels.entrySet().stream()
              .collect(Collectors.toMap(Map.Entry::getKey, one -> List.copyOf(one.getValue())));
      Validate.isTrue(
          rows > 0 && width > 0 && width <= names.size() && type.matches(NumpyArray.TYPE));
    }
  }

  @Override
  public boolean recognises(String start) {
    return start.startsWith("89454b46");
  }

  @Override
  public boolean isMapped() {
    return true;
  }

  @Override
  public Table read(Source source, ReadOptions options) throws IOException {
    Path file = source.seekable();
    byte[] text = headerBytes(file);
    Header header = parse(text, source.name());
    List<String> names = header.names();
    checkNames(names);
    int rows = header.rows();
    int width = header.width();
    Limits.checkTable("The table", rows, names.size(), options.memory());
    long start = LEAD + (long) text.length;
    long middle = start + NumpyArray.bytes(header.type(), rows, width);
    int others = names.size() - width;
    NumpyArray.checkSize(file, source.name(), middle + NumpyArray.bytes(DOUBLES, rows, others));
    NumberMatrix matrix =
        NumpyArray.at(file, source.name(), start, header.type(), header.byRow(), rows, width);
    List<double[]> rest = new ArrayList<>();
    for (int j = 0; j < others; j++) {
      rest.add(
          NumpyArray.at(
                  file,
                  source.name(),
                  middle + NumpyArray.bytes(DOUBLES, rows, j),
                  DOUBLES,
                  false,
                  rows,
                  1)
              .cells(0));
    }
    Words words = new Words();
    Map<String, double[]> labels = new HashMap<>();
    header
        .levels()
        .forEach((name, own) -> labels.put(name, own.stream().mapToDouble(words::cell).toArray()));
    Map<String, List<String>> orders = new HashMap<>();
    labels.forEach(
        (name, cells) ->
            orders.put(
                name,
                header.declared().contains(name)
                    ? Arrays.stream(cells).mapToObj(words::text).toList()
                    : List.of()));
    return new Table(
        names,
        rows,
        j ->
            labelled(
                j < width ? matrix.cells(j) : rest.get(j - width).clone(),
                labels.get(names.get(j)),
                source.name()),
        words,
        i -> "row " + (i + header.firstRow()),
        List.of(),
        Optional.of(new Table.Stored(0, matrix, Optional.empty())),
        new Metadata(Map.of(), List.of(), Descriptions.NONE, orders));
  }

  private static byte[] headerBytes(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      ByteBuffer lead = ByteBuffer.wrap(in.readNBytes(LEAD)).order(ByteOrder.LITTLE_ENDIAN);
      int length = lead.limit() < LEAD ? -1 : lead.getInt(LEAD - Integer.BYTES);
      if (length < 0 || length > Files.size(file) - LEAD) {
        throw new EOFException();
      }
      return in.readNBytes(length);
    }
  }

  private static Header parse(byte[] text, String source) {
    try {
      return Objects.requireNonNull(
          new Gson().fromJson(new String(text, StandardCharsets.UTF_8), Header.class));
    } catch (RuntimeException e) {
      throw new InputException("%s has a damaged header.", source);
    }
  }

  private static void checkNames(List<String> names) {
    Names index = new Names(names);
    for (int j = 0; j < names.size(); j++) {
      if (names.get(j).isBlank()) {
        throw new InputException("A column has no name.");
      }
      if (index.exact(names.get(j)) != j) {
        throw new InputException("Two columns are named '%s'.", names.get(j));
      }
    }
  }

  private static double[] labelled(double[] cells, double @Nullable [] labels, String source) {
    for (int i = 0; labels != null && i < cells.length; i++) {
      if (cells[i] < 0 || cells[i] >= labels.length) {
        throw new InputException("%s has a label that its header lacks.", source);
      }
      cells[i] = Double.isNaN(cells[i]) ? Double.NaN : labels[(int) cells[i]];
    }
    return cells;
  }
}
