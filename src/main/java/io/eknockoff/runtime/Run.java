package io.eknockoff.runtime;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.apache.commons.lang3.exception.ExceptionUtils;

/**
 * The seed, threads, memory budget and listener of one analysis.
 *
 * <p>Every random stream derives from (seed, stage, index), so no result depends on the order in
 * which threads take their work.
 *
 * @param memory bytes that the analysis may hold in tensors and large arrays
 */
@Internal
public record Run(long seed, int threads, long memory, ProgressListener listener) {
  // Pooled, because ND4J keeps native state for every thread that has called it.
  private static final ExecutorService WORKERS =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "eknockoff-worker");
            thread.setDaemon(true);
            return thread;
          });

  private static final ProgressListener SILENT = (stage, done, total) -> {};
  private static final ThreadLocal<Integer> SHARE =
      ThreadLocal.withInitial(Runtime.getRuntime()::availableProcessors);

  /** How many threads the calling one may put to work: one within a parallel loop. */
  public static int spareThreads() {
    return SHARE.get();
  }

  /** Does work that keeps to this run's threads wherever it asks for spare ones. */
  public <T> T confined(Supplier<T> work) {
    return sharing(Math.min(threads, SHARE.get()), work);
  }

  private static <T> T sharing(int share, Supplier<T> work) {
    int before = SHARE.get();
    SHARE.set(share);
    try {
      return work.get();
    } finally {
      SHARE.set(before);
    }
  }

  /** A silent run on all processors, with the heap's limit as its budget. */
  public static Run seeded(long seed) {
    Runtime runtime = Runtime.getRuntime();
    return new Run(seed, runtime.availableProcessors(), runtime.maxMemory(), SILENT);
  }

  /** A well-mixed hash of a seed and an index. */
  public static long mix(long seed, long index) {
    return SplitMix.bits(SplitMix.key(seed), index);
  }

  /** A uniform number in [0, 1) that depends on the seed and the index alone. */
  public static double uniform(long seed, long index) {
    return (mix(seed, index) >>> SplitMix.SPARE_BITS) * 0x1p-53;
  }

  /** The same run with the seed of one step of a stage. */
  public Run child(String stage, long index) {
    // Never 0, which ND4J and DL4J take to mean the clock.
    return new Run(mix(mix(seed, stage.hashCode()), index) | 1, threads, memory, listener);
  }

  /** The same run on one thread and without progress, for work inside a parallel loop. */
  public Run nested() {
    return new Run(seed, 1, memory, SILENT);
  }

  /** The same run without progress, for a step of a stage that reports its own. */
  public Run quiet() {
    return new Run(seed, threads, memory, SILENT);
  }

  /** A new stream for a stage. */
  public SplittableRandom random(String stage) {
    return new SplittableRandom(child(stage, 0).seed);
  }

  /** Tells the listener, and stops here if the thread was interrupted. */
  public void progress(String stage, long done, long total) {
    checkInterrupt();
    listener.onProgress(stage, done, total);
  }

  /** Throws {@link CancellationException} if the thread was interrupted; the flag stays set. */
  public static void checkInterrupt() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("The analysis was interrupted.");
    }
  }

  /** Refuses work that cannot fit, before any of it is allocated. */
  public void requireMemory(double bytes, String what, String wayOut) {
    if (bytes > memory) {
      throw new InputException(
          "%s needs about %s but %s is available; %s.",
          what, Text.bytes(bytes), Text.bytes((double) memory), wayOut);
    }
  }

  /** Runs the steps in parallel. No step is still running when this returns or throws. */
  public void forEach(int count, IntConsumer step) {
    parallel(Math.min(threads, count), count, step);
  }

  /** The same on a given number of threads. */
  public static void parallel(int threads, int count, IntConsumer step) {
    Thread caller = Thread.currentThread();
    AtomicInteger next = new AtomicInteger();
    AtomicReference<Throwable> failure = new AtomicReference<>();
    Supplier<Boolean> loop =
        () -> {
          try {
            for (int i = next.getAndIncrement();
                i < count && failure.get() == null && !caller.isInterrupted();
                i = next.getAndIncrement()) {
              step.accept(i);
            }
          } catch (Throwable e) { // Scala, Kotlin and Spark throw checked exceptions undeclared
            failure.compareAndSet(null, e);
          }
          return true;
        };
    List<CompletableFuture<Boolean>> helpers = new ArrayList<>();
    try {
      for (int t = 1; t < threads; t++) {
        helpers.add(CompletableFuture.supplyAsync(() -> sharing(1, loop), WORKERS));
      }
      sharing(threads > 1 ? 1 : SHARE.get(), loop);
    } finally {
      helpers.forEach(CompletableFuture::join);
    }
    if (failure.get() != null) {
      ExceptionUtils.rethrow(failure.get());
    }
    checkInterrupt();
  }

  /** Computes one value for each index, in parallel. */
  public <T> List<T> map(int count, IntFunction<T> step) {
    List<T> results = new ArrayList<>(Collections.nCopies(count, null));
    forEach(count, index -> results.set(index, step.apply(index)));
    return results;
  }

  /** Computes one value for each index, in parallel, with progress. */
  public <T> List<T> map(String stage, int count, IntFunction<T> step) {
    AtomicInteger done = new AtomicInteger();
    return map(
        count,
        index -> {
          T result = step.apply(index);
          listener.onProgress(stage, done.incrementAndGet(), count);
          return result;
        });
  }

  /** The same with one fixed seed, for an answer that must not depend on the caller's. */
  public Run fixed() {
    return new Run(1, threads, memory, listener);
  }
}
