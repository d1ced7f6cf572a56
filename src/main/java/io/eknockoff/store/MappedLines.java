package io.eknockoff.store;

import io.eknockoff.runtime.Internal;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;

/**
 * Lines of equal length in a file of any size, mapped into memory. The system reads what is used,
 * and forgets it when memory is short. They stay readable even if the file is deleted.
 */
@Internal
public final class MappedLines {
  private final ByteBuffer[] segments;
  private final int length;
  private final int perSegment;

  MappedLines(FileChannel channel, long offset, int count, int length, ByteOrder order)
      throws IOException {
    this.length = length;
    perSegment = Integer.MAX_VALUE / length;
    segments = new ByteBuffer[(count - 1) / perSegment + 1];
    for (int s = 0; s < segments.length; s++) {
      long first = (long) s * perSegment;
      long bytes = Math.min(perSegment, count - first) * length;
      segments[s] =
          channel.map(FileChannel.MapMode.READ_ONLY, offset + first * length, bytes).order(order);
    }
  }

  /** So many lines of so many bytes, from an offset on. */
  public static MappedLines of(Path file, long offset, int count, int length, ByteOrder order)
      throws IOException {
    try (FileChannel channel = FileChannel.open(file)) {
      return new MappedLines(channel, offset, count, length, order);
    }
  }

  /** The buffer that holds a line. It is shared, so read it only by absolute positions. */
  public ByteBuffer buffer(int line) {
    return segments[line / perSegment];
  }

  /** Where in its buffer a line starts. */
  public int start(int line) {
    return line % perSegment * length;
  }

  /** The buffers, each of whole lines. */
  List<ByteBuffer> segments() {
    return List.of(segments);
  }
}
