package io.eknockoff.io.numpy;

import io.eknockoff.io.Limits;
import io.eknockoff.runtime.InputException;
import io.eknockoff.store.MappedLines;
import io.eknockoff.store.NumberMatrix;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The numbers in a .npy file, or in a frame. */
record NumpyArray(MappedLines lines, char kind, int size) implements NumberMatrix.Lines {
  /** The types of number that are read, as NumPy spells them. */
  static final String TYPE = "[<>|](?:f[248]|[iu][1248]|b1)";

  private static final int LONGEST_HEADER = 1 << 16; // the limit of the format's first version
  private static final int LEAD = 12; // bytes before the header, at most

  static NumberMatrix open(Path file, String source) throws IOException {
    ByteBuffer start;
    try (InputStream in = Files.newInputStream(file)) {
      start = ByteBuffer.wrap(in.readNBytes(LEAD + LONGEST_HEADER)).order(ByteOrder.LITTLE_ENDIAN);
    }
    if (start.limit() < LEAD) {
      throw new EOFException();
    }
    int lead = start.get(6) == 1 ? 10 : LEAD;
    int length = lead == 10 ? Short.toUnsignedInt(start.getShort(8)) : start.getInt(8);
    boolean plausible = length >= 0 && length <= LONGEST_HEADER;
    if (plausible && lead + length > start.limit()) {
      throw new EOFException();
    }
    String text =
        plausible ? new String(start.array(), lead, length, StandardCharsets.ISO_8859_1) : "";
    Matcher type = Pattern.compile("'descr': *'(" + TYPE + ")'").matcher(text);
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
    long offset = (long) lead + length;
    checkSize(file, source, offset + bytes(type.group(1), rows, columns));
    return at(file, source, offset, type.group(1), order.group(1).equals("False"), rows, columns);
  }

  /** The size of a matrix. */
  static long bytes(String type, int rows, int columns) {
    return (long) rows * columns * (type.charAt(2) - '0');
  }

  static void checkSize(Path file, String source, long expected) throws IOException {
    if (Files.size(file) != expected) {
      throw new InputException(
          "%s has %,d bytes, but its header promises %,d.", source, Files.size(file), expected);
    }
  }

  /** The matrix that starts at some byte of a file. */
  static NumberMatrix at(
      Path file, String source, long offset, String type, boolean inRows, int rows, int columns)
      throws IOException {
    ByteOrder bytes = type.startsWith(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    boolean byRow = inRows && columns > 1;
    long line = bytes(type, 1, byRow ? columns : rows);
    if (line > Integer.MAX_VALUE) {
      throw new InputException("%s has columns of more than 2 GB; save it in C order.", source);
    }
    MappedLines lines = MappedLines.of(file, offset, byRow ? rows : columns, (int) line, bytes);
    return new NumberMatrix(
        new NumpyArray(lines, type.charAt(1), (int) bytes(type, 1, 1)), byRow, rows, columns);
  }

  @Override
  public Optional<MappedLines> plainFloats() {
    boolean plain =
        kind == 'f' && size == Float.BYTES && lines.buffer(0).order() == ByteOrder.nativeOrder();
    return plain ? Optional.of(lines) : Optional.empty();
  }

  @Override
  public void read(int line, int place, int count, double[] into, int at) {
    ByteBuffer run =
        lines
            .buffer(line)
            .slice(lines.start(line) + place * size, count * size)
            .order(lines.buffer(line).order());
    if (kind == 'f' && size == Float.BYTES) {
      float[] floats = new float[count];
      run.asFloatBuffer().get(floats);
      widen(floats, into, at);
    } else if (kind == 'f' && size == Double.BYTES) {
      run.asDoubleBuffer().get(into, at, count);
    } else {
      for (int a = 0; a < count; a++) {
        into[at + a] = value(run, a * size);
      }
    }
  }

  private static void widen(float[] floats, double[] into, int at) {
    for (int a = 0; a < floats.length; a++) {
      into[at + a] = floats[a];
    }
  }

  private double value(ByteBuffer buffer, int at) {
    if (kind == 'f') {
      return half(buffer.getShort(at));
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
