package io.eknockoff.cli;

import io.eknockoff.runtime.ProgressListener;
import io.eknockoff.runtime.Text;
import java.io.PrintWriter;
import java.util.function.LongSupplier;

/** Shows a stage that takes long: as a bar on a terminal, and elsewhere as a line now and then. */
final class Progress implements ProgressListener, AutoCloseable {
  private static final int WIDTH = 30;
  private static final long MILLISECOND = 1_000_000;

  private final PrintWriter err;
  private final boolean terminal;
  private final LongSupplier clock;
  private long due;
  private int shown;

  Progress(PrintWriter err, boolean terminal, LongSupplier clock) {
    this.err = err;
    this.terminal = terminal;
    this.clock = clock;
    due = clock.getAsLong() + (terminal ? 500 : 2000) * MILLISECOND;
  }

  /** Java cannot tell whether standard error is a terminal, so the launcher says. */
  static Progress on(PrintWriter err) {
    return new Progress(err, Boolean.getBoolean("eknockoff.terminal"), System::nanoTime);
  }

  @Override
  public synchronized void onProgress(String stage, long done, long total) {
    long now = clock.getAsLong();
    if (now < due) {
      return;
    }
    due = now + (terminal ? 100 : 5000) * MILLISECOND;
    long percent = Math.min(100, 100 * done / Math.max(1, total));
    if (terminal) {
      int filled = (int) (percent * WIDTH / 100);
      show(
          Text.format(
              "%-16s [%s%s] %3d%%",
              stage, "#".repeat(filled), " ".repeat(WIDTH - filled), percent));
    } else {
      err.println(stage + ": " + percent + "%");
    }
  }

  private void show(String line) {
    err.print("\r" + line + " ".repeat(Math.max(0, shown - line.length())) + "\r");
    err.flush();
    shown = line.length();
  }

  @Override
  public synchronized void close() {
    if (shown > 0) {
      show("");
    }
  }
}
