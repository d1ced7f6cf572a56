package io.eknockoff.cli;

import io.eknockoff.runtime.ProgressListener;
import io.eknockoff.runtime.Text;
import java.io.PrintWriter;
import java.util.function.LongSupplier;

/** Shows a stage that takes long: as a bar on a terminal, and elsewhere as a line now and then. */
final class Progress implements ProgressListener, AutoCloseable {
  // A short run stays quiet, a bar moves smoothly, and a log is not flooded.
  private static final int BAR_AFTER = 500;
  private static final int BAR_EVERY = 100;
  private static final int LINE_AFTER = 2000;
  private static final int LINE_EVERY = 5000;
  private static final int WIDTH = 30; // of the bar, so that its line fits any terminal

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
    due = clock.getAsLong() + (terminal ? BAR_AFTER : LINE_AFTER) * MILLISECOND;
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
    due = now + (terminal ? BAR_EVERY : LINE_EVERY) * MILLISECOND;
    long percent = Math.min(100, 100 * done / Math.max(1, total));
    if (terminal) {
      String bar = "#".repeat((int) (percent * WIDTH / 100));
      show(Text.format("%-16s [%-" + WIDTH + "s] %3d%%", stage, bar, percent));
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
