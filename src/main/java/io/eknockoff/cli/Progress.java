package io.eknockoff.cli;

import io.eknockoff.learner.flexible.Contenders;
import io.eknockoff.runtime.ProgressListener;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Work;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Optional;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Shows the stage of a long run and the time left: as a bar on a terminal, and elsewhere as a line
 * now and then. The time is that of the stage, at its pace so far. For a table in a file it is that
 * of the whole analysis, which is mostly passes over the table.
 */
final class Progress implements ProgressListener, AutoCloseable {
  // A short run stays quiet, a bar moves smoothly, and a log is not flooded.
  private static final int BAR_AFTER = 500;
  private static final int BAR_EVERY = 100;
  private static final int LINE_AFTER = 2000;
  private static final int LINE_EVERY = 5000;
  private static final int WIDTH = 14; // of the bar, so that its line fits any terminal
  private static final long MILLISECOND = 1_000_000;
  private static final long PACED = 1000 * MILLISECOND; // a shorter time says little of the pace
  private static final double USUAL_COST = 45; // of a straight target, as Work counts it
  private static final double FLEXIBLE_COST = 135; // what a curved one adds to that
  private static final double NEARLY = 0.9; // of the whole, beyond which the rest is anyone's guess

  private final PrintWriter err;
  private final boolean terminal;
  private final LongSupplier clock;
  private final Supplier<Work> work;
  private long due;
  private int shown;
  private Stage stage = new Stage("", 0, 0);
  private double share;
  private @Nullable Passes passes;
  private @Nullable Timer timer;

  /** A stage, from when and how far done it was first heard of. */
  private record Stage(String name, long since, double share) {}

  /** An analysis by passes, from its start. */
  private record Passes(long since, Work before, double usual) {}

  Progress(PrintWriter err, boolean terminal, LongSupplier clock, Supplier<Work> work) {
    this.err = err;
    this.terminal = terminal;
    this.clock = clock;
    this.work = work;
    due = clock.getAsLong() + (terminal ? BAR_AFTER : LINE_AFTER) * MILLISECOND;
  }

  /** Java cannot tell whether standard error is a terminal, so the launcher says. */
  static Progress on(PrintWriter err) {
    return new Progress(
        err, Boolean.getBoolean("eknockoff.terminal"), System::nanoTime, Work::soFar);
  }

  /** From now on the default method analyses so many targets of a table that is in a file. */
  synchronized void expectPasses(int targets) {
    passes = new Passes(clock.getAsLong(), work.get(), USUAL_COST * targets);
    onProgress("Grouping", 0, 1);
    if (timer == null) {
      // One pass can take an hour, and tells nobody meanwhile.
      timer = new Timer("eknockoff-progress", true);
      timer.schedule(
          new TimerTask() {
            @Override
            public void run() {
              showIfDue();
            }
          },
          BAR_EVERY,
          BAR_EVERY);
    }
  }

  @Override
  public synchronized void onProgress(String name, long done, long total) {
    share = Math.min(1, (double) done / Math.max(1, total));
    if (passes != null && done == 0 && name.equals(Contenders.STAGE)) {
      passes = new Passes(passes.since, passes.before, passes.usual + FLEXIBLE_COST);
    }
    if (!name.equals(stage.name) || share < stage.share) {
      stage = new Stage(name, clock.getAsLong(), share);
    }
    showIfDue();
  }

  private synchronized void showIfDue() {
    long now = clock.getAsLong();
    if (now < due) {
      return;
    }
    due = now + (terminal ? BAR_EVERY : LINE_EVERY) * MILLISECOND;
    if (passes == null) {
      show(
          stage.name,
          share,
          left(now - stage.since, share - stage.share, 1 - share, "up to %s left of it"));
      return;
    }
    Work done = work.get().since(passes.before);
    double whole = Math.min(NEARLY, done.cost() / passes.usual);
    show(
        stage.name + ", pass " + Math.max(1, done.passes()),
        whole,
        whole < NEARLY
            ? left(now - passes.since, whole, 1 - whole, "about %s left")
            : ", most runs end soon");
  }

  private static String left(long elapsed, double done, double rest, String words) {
    if (elapsed < PACED || done <= 0 || rest <= 0) {
      return "";
    }
    double seconds = elapsed / 1e9 * rest / done;
    return ", "
        + Text.format(
            words,
            seconds < 100
                ? Text.format("%.0f s", Math.ceil(seconds))
                : seconds < 6000
                    ? Text.format("%.0f min", seconds / 60)
                    : Text.format("%.1f h", seconds / 3600));
  }

  private void show(String name, double part, String left) {
    long percent = (long) (100 * part);
    if (terminal) {
      String bar = "#".repeat((int) (part * WIDTH));
      rewrite(Text.format("%-24s [%-" + WIDTH + "s] %3d%%%s", name, bar, percent, left));
    } else {
      err.println(name + ": " + percent + "%" + left);
    }
  }

  private void rewrite(String line) {
    err.print("\r" + line + " ".repeat(Math.max(0, shown - line.length())) + "\r");
    err.flush();
    shown = line.length();
  }

  /** What the passes came to, if there were any; the share is what a GPU would take over. */
  synchronized Optional<String> account(boolean onCpu) {
    if (passes == null) {
      return Optional.empty();
    }
    Work all = work.get();
    Optional<Duration> busy =
        ProcessHandle.current().info().totalCpuDuration().filter(known -> onCpu);
    return Optional.of(
        "The table was read in "
            + all.since(passes.before).passes()
            + " passes"
            + busy.map(
                    time ->
                        Text.format(
                            ", and matrix products took %.0f%% of the processors' time",
                            Math.min(100, 100e3 * all.seconds() / Math.max(1, time.toMillis()))))
                .orElse("")
            + ".");
  }

  @Override
  public synchronized void close() {
    if (timer != null) {
      timer.cancel();
    }
    due = Long.MAX_VALUE;
    if (shown > 0) {
      rewrite("");
    }
  }
}
