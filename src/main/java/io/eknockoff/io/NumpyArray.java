package io.eknockoff.io;

import io.eknockoff.runtime.InputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads NumPy's .npy: a matrix or vector of numbers in either order. Columns are called 1, 2, ...,
 * and NaN is missing.
 */
record NumpyArray(
    long offset, char kind, int size, ByteOrder order, boolean byColumn, int rows, int columns) {
  private static final int CHUNK = 1 << 20;
  private static final int LONGEST_HEADER = 1 << 16;

  static Table read(Path file, String source, long memory) throws IOException {
    NumpyArray array;
    try (FileChannel channel = FileChannel.open(file)) {
      array = header(channel, source);
      long expected = array.offset + (long) array.rows * array.columns * array.size;
      if (channel.size() != expected) {
        throw new InputException(
            "%s has %,d bytes, but its header promises %,d.", source, channel.size(), expected);
      }
    }
    Limits.checkCells(source, 4.0 * array.rows * array.columns + 64.0 * array.rows, memory);
    return new Table(
        Layout.numbered(array.columns),
        array.rows,
        new Strips(file, array.rows, array.columns, array::strip),
        new Words(),
        i -> "row " + (i + 1),
        List.of());
  }

  private static NumpyArray header(FileChannel channel, String source) throws IOException {
    ByteBuffer start =
        Strips.fill(channel, 0, ByteBuffer.allocate(12).order(ByteOrder.LITTLE_ENDIAN), 12);
    int lead = start.get(6) == 1 ? 10 : 12;
    int length = lead == 10 ? Short.toUnsignedInt(start.getShort(8)) : start.getInt(8);
    String text =
        length < 0 || length > LONGEST_HEADER
            ? ""
            : StandardCharsets.ISO_8859_1
                .decode(Strips.fill(channel, lead, ByteBuffer.allocate(length), length))
                .toString();
    Matcher type = Pattern.compile("'descr': *'([<>|])(f[248]|[iu][1248]|b1)'").matcher(text);
    Matcher order = Pattern.compile("'fortran_order': *(True|False)").matcher(text);
    Matcher shape =
        Pattern.compile("'shape': *\\(([1-9]\\d{0,8})L?, *(?:([1-9]\\d{0,8})L?)?\\)").matcher(text);
    if (!type.find() || !order.find()) {
      throw new InputException(
          "%s does not hold plain numbers; save it with numpy.save(file, array.astype(float)).",
          source);
    }
    if (!shape.find()) {
      throw new InputException(
          "%s must hold a matrix or a vector with at least one value.", source);
    }
    int columns = shape.group(2) == null ? 1 : Integer.parseInt(shape.group(2));
    Limits.checkColumns(source, columns);
    return new NumpyArray(
        (long) lead + length,
        type.group(2).charAt(0),
        type.group(2).charAt(1) - '0',
        type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN,
        order.group(1).equals("True"),
        Integer.parseInt(shape.group(1)),
        columns);
  }

  private double[][] strip(FileChannel channel, int from, int to) throws IOException {
    double[][] strip = new double[to - from][rows];
    if (byColumn) {
      ByteBuffer buffer = ByteBuffer.allocate(Math.min(CHUNK, rows) * size).order(order);
      for (int j = from; j < to; j++) {
        for (int top = 0; top < rows; top += CHUNK) {
          int count = Math.min(CHUNK, rows - top);
          Strips.fill(channel, offset + ((long) j * rows + top) * size, buffer, count * size);
          for (int i = 0; i < count; i++) {
            strip[j - from][top + i] = value(buffer, i * size);
          }
        }
      }
      return strip;
    }
    // Short rows are read many at a time; of long ones only the strip's part, for a few rows.
    boolean whole = columns * size <= CHUNK / 64;
    int stride = (whole ? columns : to - from) * size;
    int height = whole ? CHUNK / stride : 32;
    ByteBuffer buffer = ByteBuffer.allocate(height * stride).order(order);
    for (int top = 0; top < rows; top += height) {
      int count = Math.min(height, rows - top);
      for (int i = 0; i < (whole ? 1 : count); i++) {
        int bytes = whole ? count * stride : stride;
        Strips.fill(
            channel,
            offset + ((long) (top + i) * columns + (whole ? 0 : from)) * size,
            buffer.slice(i * stride, bytes),
            bytes);
      }
      for (int j = 0; j < strip.length; j++) {
        for (int i = 0; i < count; i++) {
          strip[j][top + i] = value(buffer, i * stride + (whole ? from + j : j) * size);
        }
      }
    }
    return strip;
  }

  private double value(ByteBuffer buffer, int at) {
    if (kind == 'f') {
      double value =
          size == 4
              ? buffer.getFloat(at)
              : size == 8 ? buffer.getDouble(at) : half(buffer.getShort(at));
      // Only the plain NaN may pass: others stand for words in a table.
      return Double.isNaN(value) ? Double.NaN : value;
    }
    long signed =
        size == 1
            ? buffer.get(at)
            : size == 2 ? buffer.getShort(at) : size == 4 ? buffer.getInt(at) : buffer.getLong(at);
    return kind == 'u' && signed < 0 ? signed + Math.scalb(1.0, 8 * size) : signed;
  }

  private static double half(short bits) {
    int exponent = bits >> 10 & 31;
    int fraction = bits & 1023;
    double size =
        exponent == 31
            ? (fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN)
            : Math.scalb(exponent == 0 ? 2.0 * fraction : 1024.0 + fraction, exponent - 25);
    return bits < 0 ? -size : size;
  }
}
