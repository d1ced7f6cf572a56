package io.eknockoff.pipeline;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Encoding;
import io.eknockoff.diagnostics.Doubt;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Tallies;
import io.eknockoff.learner.Dl4jModel;
import io.eknockoff.runtime.InputException;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** One analysis of an iterator's rows. */
final class Streaming {
  private static final int PORTION_VALUES = 1 << 21; // 16 MB wait to be scored at a time
  private static final int PORTION_ROWS = 1 << 14; // four of the engine's blocks

  private final EKnockoff settings;
  private final Source source;
  private final int sampleRows;
  private final List<double[]> sample = new ArrayList<>();
  private final List<double[]> waiting = new ArrayList<>();
  private final List<Doubt> doubts = new ArrayList<>();
  private Tallies tallies = Tallies.NONE;
  // The sum of the first pass's rows' hashes less the second's, which no order changes.
  private long balance;

  Streaming(EKnockoff settings, Source source, int sampleRows) {
    this.settings = settings;
    this.source = source;
    this.sampleRows = sampleRows;
  }

  Evidence analyze() {
    settings.inPortions();
    if (settings.learner() instanceof Dl4jModel model
        && source.preprocessor().filter(model::normalisesBy).isPresent()) {
      throw new InputException(
          "The iterator and the model have the same normalizer, so rows would be normalised twice; leave it to one of them.");
    }
    boolean twice = source.rewind();
    Portion first =
        source.next().orElseThrow(() -> new InputException("The iterator has no rows."));
    long seen = drawSample(first, twice);
    Dataset data = first.with(sample).dataset();
    Copies copies = new Copies(sample);
    if (seen <= sampleRows) {
      sample.forEach(copies::see);
      copies.check();
      if (twice && source.readsAhead()) {
        source.rewind();
        for (Optional<Portion> next = source.next(); next.isPresent(); next = source.next()) {
          next.get().rows().forEach(row -> balance -= Copies.hash(row));
        }
        requireSameRows();
      }
      return settings.analyze(data);
    }
    Encoding encoding = Encoding.of(data, !first.classes().isEmpty());
    return settings
        .analyze(data, engine -> scoreTheRest(engine, encoding, copies, twice))
        .doubting(doubts);
  }

  /** Reservoir sampling if there will be a second pass, and otherwise the first rows. */
  private long drawSample(Portion first, boolean twice) {
    SplittableRandom random = settings.run().random("sample");
    long seen = 0;
    Optional<Portion> portion = Optional.of(first);
    while (portion.isPresent()) {
      for (double[] row : portion.get().rows()) {
        if (!portion.get().classes().equals(first.classes())
            || row.length != first.rows().get(0).length) {
          throw new InputException("The iterator's batches differ in their columns or classes.");
        }
        balance += Copies.hash(row);
        long place = seen < sampleRows ? seen : random.nextLong(seen + 1);
        if (seen++ < sampleRows) {
          sample.add(row);
        } else if (!twice) {
          waiting.add(row);
        } else if (place < sampleRows) {
          sample.set((int) place, row);
        }
      }
      portion = !twice && seen > sampleRows ? Optional.empty() : source.next();
    }
    return seen;
  }

  private Tallies scoreTheRest(Engine engine, Encoding encoding, Copies copies, boolean twice) {
    boolean trained = settings.learner().isTrained();
    // An iterator may shuffle when it is reset, so the sample's rows are known by their contents.
    Map<DoubleBuffer, Integer> skipped = new HashMap<>();
    if (twice) {
      source.rewind();
      sample.stream()
          .filter(row -> !trained)
          .forEach(row -> skipped.merge(DoubleBuffer.wrap(row), 1, Integer::sum));
    } else {
      Stream.concat(sample.stream(), waiting.stream()).forEach(copies::see);
      waiting.addAll(0, trained ? sample : List.of());
    }
    for (Optional<Portion> next = source.next(); next.isPresent(); next = source.next()) {
      for (double[] row : next.get().rows()) {
        copies.see(row);
        balance -= Copies.hash(row);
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
    if (twice) {
      requireSameRows();
    }
    doubts.addAll(copies.check());
    flush(engine, encoding);
    return tallies;
  }

  private void requireSameRows() {
    if (balance != 0) {
      throw new InputException(
          "The iterator gave other rows after its reset; it must not sample at random, add noise, or normalise its own data again on each pass.");
    }
  }

  private void flush(Engine engine, Encoding encoding) {
    if (!waiting.isEmpty()) {
      long[] ids = LongStream.range(tallies.rows(), tallies.rows() + waiting.size()).toArray();
      tallies = tallies.plus(engine.tally(encoding.rows(waiting, ids), settings.run()));
      waiting.clear();
    }
  }
}
