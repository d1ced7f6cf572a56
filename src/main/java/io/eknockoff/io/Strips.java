package io.eknockoff.io;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.function.IntFunction;

/**
 * Serves the columns of a binary file from one strip of them at a time, so that the file is never
 * in memory whole.
 */
final class Strips implements IntFunction<double[]> {
  private static final int BYTES = 1 << 23;

  /** Reads the columns [from, to). */
  interface Reader {
    double[][] read(FileChannel channel, int from, int to) throws IOException;
  }

  private final Path file;
  private final int columns;
  private final int width;
  private final Reader reader;
  private double[][] strip = {};
  private int first;

  Strips(Path file, int rows, int columns, Reader reader) {
    this.file = file;
    this.columns = columns;
    this.reader = reader;
    width = Math.max(8, BYTES / 8 / rows);
  }

  @Override
  public synchronized double[] apply(int column) {
    if (column < first || column >= first + strip.length) {
      first = column / width * width;
      strip = new double[0][];
      try (FileChannel channel = FileChannel.open(file)) {
        strip = reader.read(channel, first, Math.min(columns, first + width));
      } catch (IOException e) {
        throw WholeFile.failure("read", file, e);
      }
    }
    return strip[column - first].clone();
  }

  /** Fills the buffer's first bytes from a place in the file. */
  static ByteBuffer fill(FileChannel channel, long position, ByteBuffer buffer, int count)
      throws IOException {
    buffer.clear().limit(count);
    while (buffer.hasRemaining()) {
      if (channel.read(buffer, position + buffer.position()) < 0) {
        throw new EOFException();
      }
    }
    return buffer.flip();
  }
}
