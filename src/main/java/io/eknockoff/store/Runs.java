package io.eknockoff.store;

import io.eknockoff.runtime.Indices;
import java.nio.ByteBuffer;
import java.nio.FloatBuffer;

/**
 * Places in a file's lines, as runs of consecutive ones, each of which is read at once.
 *
 * @param starts where each run starts among the places
 */
record Runs(int[] places, int[] starts) {
  private static final int SHORT = 8; // a shorter run costs less number by number

  static Runs of(int[] places) {
    return new Runs(
        places, Indices.where(places.length, a -> a == 0 || places[a] != places[a - 1] + 1));
  }

  private int length(int run) {
    return (run + 1 < starts.length ? starts[run + 1] : places.length) - starts[run];
  }

  void read(NumberMatrix.Lines lines, int line, double[] into) {
    for (int run = 0; run < starts.length; run++) {
      lines.read(line, places[starts[run]], length(run), into, starts[run]);
    }
  }

  void read(MappedLines floats, int line, float[] into) {
    ByteBuffer buffer = floats.buffer(line);
    int start = floats.start(line);
    if (starts.length > places.length / SHORT) {
      gather(buffer, start, into);
      return;
    }
    FloatBuffer all = buffer.asFloatBuffer();
    for (int run = 0; run < starts.length; run++) {
      all.get(start / Float.BYTES + places[starts[run]], into, starts[run], length(run));
    }
  }

  /** In a loop this tight the processor waits for many places at once. */
  private void gather(ByteBuffer buffer, int start, float[] into) {
    for (int a = 0; a < places.length; a++) {
      into[a] = buffer.getFloat(start + Float.BYTES * places[a]);
    }
  }
}
