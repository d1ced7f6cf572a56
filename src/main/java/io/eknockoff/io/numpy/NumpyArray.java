package io.eknockoff.io.numpy;

import io.eknockoff.io.ColumnCache;
import io.eknockoff.io.Limits;
import io.eknockoff.runtime.InputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The layout of the numbers in a .npy file. */
record NumpyArray(
    long offset, char kind, int size, ByteOrder order, boolean byColumn, int rows, int columns) {
  private static final int CHUNK = 1 << 20; // read at once; a larger read is no faster
  private static final int FEW_ROWS = 32; // whose values fill whole cache lines of a column
  private static final int LONGEST_HEADER = 1 << 16; // the limit of the format's first version

  static NumpyArray header(ColumnCache.Bytes file, String source) throws IOException {
    ByteBuffer start = file.fill(0, ByteBuffer.allocate(12).order(ByteOrder.LITTLE_ENDIAN), 12);
    int lead = start.get(6) == 1 ? 10 : 12;
    int length = lead == 10 ? Short.toUnsignedInt(start.getShort(8)) : start.getInt(8);
    String text =
        length < 0 || length > LONGEST_HEADER
            ? ""
            : StandardCharsets.ISO_8859_1
                .decode(file.fill(lead, ByteBuffer.allocate(length), length))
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
    int rows = Integer.parseInt(shape.group(1));
    int size = type.group(2).charAt(1) - '0';
    long offset = (long) lead + length;
    long expected = offset + (long) rows * columns * size;
    if (file.channel().size() != expected) {
      throw new InputException(
          "%s has %,d bytes, but its header promises %,d.",
          source, file.channel().size(), expected);
    }
    ByteOrder bytes = type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    boolean byColumn = order.group(1).equals("True");
    return new NumpyArray(offset, type.group(2).charAt(0), size, bytes, byColumn, rows, columns);
  }

  double[][] strip(ColumnCache.Bytes file, int from, int to) throws IOException {
    double[][] strip = new double[to - from][rows];
    if (byColumn) {
      ByteBuffer buffer = ByteBuffer.allocate(Math.min(CHUNK, rows) * size).order(order);
      for (int j = from; j < to; j++) {
        for (int top = 0; top < rows; top += CHUNK) {
          int count = Math.min(CHUNK, rows - top);
          file.fill(offset + ((long) j * rows + top) * size, buffer, count * size);
          for (int i = 0; i < count; i++) {
            strip[j - from][top + i] = value(buffer, i * size);
          }
        }
      }
      return strip;
    }
    // Short rows are read many at a time; of long ones only the strip's part, for a few rows.
    boolean whole = columns * size <= CHUNK / (2 * FEW_ROWS);
    int stride = (whole ? columns : to - from) * size;
    int height = whole ? CHUNK / stride : FEW_ROWS;
    ByteBuffer buffer = ByteBuffer.allocate(height * stride).order(order);
    for (int top = 0; top < rows; top += height) {
      int count = Math.min(height, rows - top);
      for (int i = 0; i < (whole ? 1 : count); i++) {
        int bytes = whole ? count * stride : stride;
        long cell = (long) (top + i) * columns + (whole ? 0 : from);
        file.fill(offset + cell * size, buffer.slice(i * stride, bytes), bytes);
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
        switch (size) {
          case 1 -> buffer.get(at);
          case 2 -> buffer.getShort(at);
          case 4 -> buffer.getInt(at);
          default -> buffer.getLong(at);
        };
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
