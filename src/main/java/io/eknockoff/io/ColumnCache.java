package io.eknockoff.io;

import io.eknockoff.runtime.Internal;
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
@Internal
public final class ColumnCache implements IntFunction<double[]> {
  private static final int CELLS = 1 << 20; // 8 MB, which stay in the processor's cache
  private static final int LEAST_COLUMNS = 8; // so that a tall file is not read once for each

  /** Reads some columns. */
  public interface Strip {
    /** The columns [from, to). */
    double[][] read(int from, int to) throws IOException;
  }

  /** A file that stays open, even if it is deleted, for as long as anything refers to it. */
  public record Bytes(FileChannel channel) {
    /** Opens it. */
    public Bytes(Path file) throws IOException {
      this(FileChannel.open(file));
    }

    /** Fills the buffer's first bytes from a place in the file. */
    public ByteBuffer fill(long position, ByteBuffer buffer, int count) throws IOException {
      buffer.clear().limit(count);
      while (buffer.hasRemaining()) {
        if (channel.read(buffer, position + buffer.position()) < 0) {
          throw new EOFException();
        }
      }
      return buffer.flip();
    }
  }

  private final Path file;
  private final int columns;
  private final int width;
  private final Strip reader;
  private double[][] strip = {};
  private int first;

  /** The path is for messages. */
  public ColumnCache(Path file, int rows, int columns, Strip reader) {
    this.file = file;
    this.columns = columns;
    this.reader = reader;
    width = Math.max(LEAST_COLUMNS, CELLS / rows);
  }

  @Override
  public synchronized double[] apply(int column) {
    if (column < first || column >= first + strip.length) {
      first = column / width * width;
      strip = new double[0][];
      try {
        strip = reader.read(first, Math.min(columns, first + width));
      } catch (IOException e) {
        throw WholeFile.failure("read", file, e);
      }
    }
    return strip[column - first].clone();
  }
}
