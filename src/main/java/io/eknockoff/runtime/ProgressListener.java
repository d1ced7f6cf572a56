package io.eknockoff.runtime;

/** Hears how far each long stage has come. Calls may come from several threads. */
@FunctionalInterface
public interface ProgressListener {
  /** Reports that {@code done} of at most {@code total} steps of a stage are finished. */
  void onProgress(String stage, long done, long total);
}
