package io.eknockoff.pipeline;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.dataset.AsyncDataSetIterator;
import org.nd4j.linalg.dataset.api.DataSet;
import org.nd4j.linalg.dataset.api.DataSetPreProcessor;
import org.nd4j.linalg.dataset.api.iterator.DataSetIterator;

/**
 * A caller's iterator while it is read. DL4J's preprocessors work in place, and many iterators
 * serve views of their data, which each pass would then change again. So until this is closed the
 * preprocessor gets copies.
 */
final class Source implements AutoCloseable {
  private final DataSetIterator iterator;
  private final @Nullable DataSetPreProcessor preprocessor;
  private final boolean swapped;

  Source(DataSetIterator iterator) {
    this.iterator = iterator;
    DataSetPreProcessor own = null;
    boolean done = false;
    try {
      own = iterator.getPreProcessor();
      // One that reads ahead has changed some batches already, which only a second pass can show.
      if (own != null && !(iterator instanceof AsyncDataSetIterator)) {
        iterator.setPreProcessor(onCopies(own));
        done = true;
      }
    } catch (RuntimeException e) {
      // Several iterators support neither call. Their two passes are still compared.
    }
    preprocessor = own;
    swapped = done;
  }

  private static DataSetPreProcessor onCopies(DataSetPreProcessor own) {
    return data -> {
      if (data.getFeatures() != null && data.getLabels() != null) {
        data.setFeatures(data.getFeatures().dup());
        data.setLabels(data.getLabels().dup());
      }
      own.preProcess(data);
    };
  }

  Optional<DataSetPreProcessor> preprocessor() {
    return Optional.ofNullable(preprocessor);
  }

  /** Whether its preprocessor ran on rows that were read ahead, and so perhaps twice by now. */
  boolean readsAhead() {
    return preprocessor != null && iterator instanceof AsyncDataSetIterator;
  }

  /** Starts again from the first row, if the iterator can. */
  boolean rewind() {
    return call(
        () -> {
          boolean can = iterator.resetSupported();
          if (can) {
            iterator.reset();
          }
          return can;
        });
  }

  /** The next batch that has rows. */
  Optional<Portion> next() {
    while (call(iterator::hasNext)) {
      Run.checkInterrupt();
      Optional<DataSet> data = call(() -> Optional.ofNullable(iterator.next()));
      if (data.isPresent() && data.get().numExamples() > 0) {
        return data.map(Portion::of);
      }
    }
    return Optional.empty();
  }

  private <T> T call(Supplier<T> step) {
    try {
      return step.get();
    } catch (InputException e) {
      throw e;
    } catch (RuntimeException e) {
      throw InputException.causedBy(
          e, "The %s failed to give its rows", iterator.getClass().getSimpleName());
    }
  }

  @Override
  public void close() {
    if (swapped) {
      iterator.setPreProcessor(preprocessor);
    }
  }
}
