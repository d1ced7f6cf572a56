package io.eknockoff.store;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.apache.commons.io.IOUtils;
import org.apache.commons.lang3.StringUtils;

/**
 * A temporary file for what is too large for the heap. It is gone once nothing uses it, and at the
 * latest when the process ends, however that happens.
 */
@Internal
public final class Scratch {
  private static final int BUFFER = 1 << 18; // bytes, beside which a call costs nothing
  private static final ThreadLocal<ByteBuffer> READ =
      ThreadLocal.withInitial(
          () -> ByteBuffer.allocateDirect(BUFFER).order(ByteOrder.nativeOrder()));

  private final FileChannel channel;
  private final ByteBuffer pending = ByteBuffer.allocate(BUFFER).order(ByteOrder.nativeOrder());
  private long written;

  /** An empty one. */
  public Scratch() {
    try {
      channel =
          FileChannel.open(
              named(),
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    } catch (IOException e) {
      throw failure("they cannot be opened");
    }
  }

  /** A new file in the folder for temporary ones, which is the caller's to delete. */
  public static Path named() {
    try {
      return Files.createTempFile(folder(), "eknockoff", null);
    } catch (IOException e) {
      throw failure("it cannot be written");
    }
  }

  private static Path folder() {
    return Path.of(
        StringUtils.defaultIfEmpty(System.getenv("TMPDIR"), System.getProperty("java.io.tmpdir")));
  }

  /** Refuses work whose temporary files cannot fit, before it is done. */
  public static void requireRoom(double bytes) {
    long free = folder().toFile().getUsableSpace();
    // A folder that does not say is left to fail when it is written.
    if (free > 0 && bytes > free) {
      throw failure(
          Text.format(
              "about %s more is needed and %s is free",
              Text.bytes(bytes), Text.bytes((double) free)));
    }
  }

  private static InputException failure(String why) {
    return new InputException(
        "This table needs temporary files in '%s', but %s; name another folder in the variable TMPDIR.",
        folder(), why);
  }

  /** The bytes so far. */
  public long size() {
    return written + pending.position();
  }

  /** Adds a buffer's remaining bytes at the end. */
  public void append(ByteBuffer bytes) {
    if (bytes.remaining() > pending.remaining()) {
      flush();
    }
    if (bytes.remaining() > pending.remaining()) {
      write(bytes);
    } else {
      pending.put(bytes);
    }
  }

  /** Adds floats, as the processor holds them. */
  public void append(float[] values) {
    for (int from = 0; from < values.length; ) {
      if (pending.remaining() < Float.BYTES) {
        flush();
      }
      int count = Math.min(values.length - from, pending.remaining() / Float.BYTES);
      pending.asFloatBuffer().put(values, from, count);
      pending.position(pending.position() + count * Float.BYTES);
      from += count;
    }
  }

  private void flush() {
    write(pending.flip());
    pending.clear();
  }

  private void write(ByteBuffer bytes) {
    try {
      while (bytes.hasRemaining()) {
        written += channel.write(bytes, written);
      }
    } catch (IOException e) {
      Run.checkInterrupt();
      throw failure("it is full");
    }
  }

  /** Ends the writing, so that any thread may read, and gives the size. */
  long finish() {
    flush();
    return written;
  }

  /** The bytes [from, to). They are copied, so they take no lasting place in memory. */
  public ByteBuffer read(long from, long to) {
    flush();
    return fill(ByteBuffer.allocate((int) (to - from)).order(ByteOrder.nativeOrder()), from);
  }

  /** Fills an array with the floats from a byte on. */
  void read(long from, float[] into) {
    ByteBuffer bytes = READ.get();
    for (int at = 0; at < into.length; at += BUFFER / Float.BYTES) {
      int count = Math.min(into.length - at, BUFFER / Float.BYTES);
      fill(bytes.clear().limit(count * Float.BYTES), from + (long) at * Float.BYTES)
          .asFloatBuffer()
          .get(into, at, count);
    }
  }

  private ByteBuffer fill(ByteBuffer bytes, long from) {
    try {
      while (bytes.hasRemaining()) {
        if (channel.read(bytes, from + bytes.position()) < 0) {
          throw new EOFException();
        }
      }
    } catch (ClosedChannelException e) {
      // An interrupt of any reader closes it for all.
      throw new CancellationException("The analysis was interrupted.");
    } catch (IOException e) {
      throw failure("one of them can no longer be read");
    }
    return bytes.flip();
  }

  /** Frees its room on the disk at once. */
  void discard() {
    IOUtils.closeQuietly(channel);
  }

  /** Ends the writing, and maps the contents as lines of so many bytes. */
  public MappedLines lines(int length, ByteOrder order) {
    flush();
    try (channel) {
      return new MappedLines(channel, 0, (int) (written / length), length, order);
    } catch (IOException e) {
      Run.checkInterrupt();
      throw failure("they cannot be mapped into memory");
    }
  }

  /** The same for columns of so many floats. */
  public NumberMatrix columns(int rows) {
    int width = (int) (size() / Float.BYTES / rows);
    return new NumberMatrix(
        new Floats(lines(rows * Float.BYTES, ByteOrder.nativeOrder())), false, rows, width);
  }

  private record Floats(MappedLines lines) implements NumberMatrix.Lines {
    @Override
    public Optional<MappedLines> plainFloats() {
      return Optional.of(lines);
    }

    @Override
    public void read(int line, int place, int count, double[] into, int at) {
      ByteBuffer buffer = lines.buffer(line);
      int start = lines.start(line) + place * Float.BYTES;
      for (int a = 0; a < count; a++) {
        into[at + a] = buffer.getFloat(start + a * Float.BYTES);
      }
    }
  }
}
