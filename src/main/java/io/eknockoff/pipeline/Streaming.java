package io.eknockoff.pipeline;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Encoding;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Tallies;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.nd4j.linalg.dataset.api.iterator.DataSetIterator;

/** One analysis of an iterator's rows. */
final class Streaming {
  private static final int PORTION_VALUES = 1 << 21; // 16 MB wait to be scored at a time
  private static final int PORTION_ROWS = 1 << 14; // four of the engine's blocks

  private final EKnockoff settings;
  private final DataSetIterator source;
  private final int sampleRows;
  private final List<double[]> sample = new ArrayList<>();
  private final List<double[]> waiting = new ArrayList<>();
  private Tallies tallies = Tallies.NONE;

  Streaming(EKnockoff settings, DataSetIterator source, int sampleRows) {
    this.settings = settings;
    this.source = source;
    this.sampleRows = sampleRows;
  }

  Evidence analyze() {
    settings.inPortions();
    boolean twice = source.resetSupported();
    if (twice) {
      source.reset();
    }
    if (!source.hasNext()) {
      throw new InputException("The iterator has no rows.");
    }
    Portion first = Portion.of(source.next());
    long seen = drawSample(first, twice);
    Dataset data = first.with(sample).dataset();
    if (seen <= sampleRows && !source.hasNext()) {
      return settings.analyze(data);
    }
    Encoding encoding = Encoding.of(data, !first.classes().isEmpty());
    return settings.analyze(data, engine -> scoreTheRest(engine, encoding, twice));
  }

  /** Reservoir sampling if there will be a second pass, and otherwise the first rows. */
  private long drawSample(Portion first, boolean twice) {
    SplittableRandom random = settings.run().random("sample");
    long seen = 0;
    Portion portion = first;
    while (true) {
      for (double[] row : portion.rows()) {
        if (!portion.classes().equals(first.classes())
            || row.length != first.rows().get(0).length) {
          throw new InputException("The iterator's batches differ in their columns or classes.");
        }
        long place = seen < sampleRows ? seen : random.nextLong(seen + 1);
        if (seen++ < sampleRows) {
          sample.add(row);
        } else if (!twice) {
          waiting.add(row);
        } else if (place < sampleRows) {
          sample.set((int) place, row);
        }
      }
      Run.checkInterrupt();
      if (!source.hasNext() || (!twice && seen >= sampleRows)) {
        return seen;
      }
      portion = Portion.of(source.next());
    }
  }

  private Tallies scoreTheRest(Engine engine, Encoding encoding, boolean twice) {
    boolean trained = settings.learner().isTrained();
    // An iterator may shuffle when it is reset, so the sample's rows are known by their contents.
    Map<DoubleBuffer, Integer> skipped = new HashMap<>();
    if (twice) {
      source.reset();
      sample.stream()
          .filter(row -> !trained)
          .forEach(row -> skipped.merge(DoubleBuffer.wrap(row), 1, Integer::sum));
    } else if (trained) {
      waiting.addAll(0, sample);
    }
    while (source.hasNext()) {
      for (double[] row : Portion.of(source.next()).rows()) {
        if (skipped.getOrDefault(DoubleBuffer.wrap(row), 0) > 0) {
          skipped.merge(DoubleBuffer.wrap(row), -1, Integer::sum);
        } else {
          waiting.add(row);
        }
      }
      if (waiting.size() >= Math.min(PORTION_ROWS, PORTION_VALUES / encoding.columns().size())) {
        flush(engine, encoding);
      }
    }
    flush(engine, encoding);
    if (skipped.values().stream().anyMatch(left -> left > 0)) {
      throw new InputException(
          "The iterator gave other rows after its reset, so the sample cannot be told from the rest; turn off what changes them.");
    }
    return tallies;
  }

  private void flush(Engine engine, Encoding encoding) {
    if (!waiting.isEmpty()) {
      long[] ids = LongStream.range(tallies.rows(), tallies.rows() + waiting.size()).toArray();
      tallies = tallies.plus(engine.tally(encoding.rows(waiting, ids), settings.run()));
      waiting.clear();
    }
  }
}
