package io.eknockoff.method;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.knockoff.Exchangeability;
import io.eknockoff.knockoff.Grouping;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Design;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One table's features, grouped, with the work on them that all targets share. For one thread. */
@Internal
public final class Context implements AutoCloseable {
  private static final int LEAST_ROWS = 10;

  final Settings settings;
  final Design design;
  final FeatureModels models;

  private final Run run;
  private final Features features;
  private final List<String> warnings = new ArrayList<>();
  private @Nullable Object sharedKey;
  private @Nullable Object shared;

  /** Checks the settings and groups the features. */
  public Context(Features given, Settings settings, Run run) {
    settings.check();
    if (given.rows() < LEAST_ROWS) {
      throw new InputException(
          "There are only %s; an analysis needs at least %d.",
          Text.count(given.rows(), "row"), LEAST_ROWS);
    }
    design = new Design(given.values());
    run.requireMemory(
        design.bytes(),
        Text.format("A table of %,d rows by %,d columns", given.rows(), given.columns().size()),
        "allow more memory, or use fewer rows or features");
    this.settings = settings;
    this.run = run;
    try {
      features =
          Grouping.apply(
              given,
              design,
              settings.get(Settings.GROUP_ABOVE).orElse(Grouping.defaultBound(given.rows())),
              warnings,
              run);
    } catch (RuntimeException e) {
      design.close();
      throw e;
    }
    models = new FeatureModels(features, design);
    List<String> constant = constantIn(features);
    if (!constant.isEmpty()) {
      warnings.add(
          "These features are constant and cannot be selected: " + Text.list(constant) + ".");
    }
  }

  /** The features, with the groups that were found. */
  public Features features() {
    return features;
  }

  /** The warnings about the data, whatever the method. */
  public List<String> warnings(Target target) {
    return Stream.concat(warnings.stream(), Audit.of(features, design, target).stream()).toList();
  }

  /** Runs the method for a target. */
  public Findings analyze(Target target) {

    if (settings.repeats() == 1) {
      return settings.method().run(this, target, run);
    }
    return Repeats.merge(
        this,
        IntStream.range(0, settings.repeats())
            .mapToObj(
                repeat -> {
                  run.progress("Repeats", repeat, settings.repeats());
                  return settings.method().run(this, target, run.child("repeat", repeat));
                })
            .toList());
  }

  /** A knockoff of every column, with its check and warnings. */
  public record Copy(float[][] values, Exchangeability check, List<String> warnings) {}

  /** Draws knockoffs on all rows. */
  public Copy copy() {
    Knockoffs knockoffs =
        shared(Knockoffs.class, List.of(), () -> Knockoffs.forCopy(features, settings, run));
    Pairs pairs = knockoffs.pairs(Indices.range(design.rows()), run.child("knockoffs", 0));
    float[][] values = design.columns().clone();
    int[] columns = Unit.columnsOf(pairs.units());
    IntStream.range(0, columns.length).forEach(c -> values[columns[c]] = pairs.copies()[c]);
    return new Copy(
        values,
        Exchangeability.of(pairs.originals(), pairs.copies(), pairs.owners()),
        Stream.concat(warnings.stream(), knockoffs.misfit(pairs.units()).stream()).toList());
  }

  Dataset with(Target target) {
    return Dataset.of(features, target);
  }

  List<Unit> tested() {
    return features.units().stream().filter(unit -> !unit.adjusted()).toList();
  }

  List<String> testedNames() {
    return tested().stream().map(Unit::name).toList();
  }

  /**
   * The result of work that depends on the key alone. Only the latest is kept, since it may be
   * large.
   */
  <T> T shared(Class<T> type, Object key, Supplier<T> work) {
    if (shared == null || !key.equals(sharedKey)) {
      release();
      shared = work.get();
      sharedKey = key;
    }
    return type.cast(shared);
  }

  private void release() {
    if (shared instanceof Knockoffs knockoffs) {
      knockoffs.close();
    }
    shared = null;
  }

  static List<String> constantIn(Features table) {
    return table.units().stream()
        .filter(
            unit ->
                Arrays.stream(unit.columns()).allMatch(j -> Vectors.isConstant(table.values()[j])))
        .map(Unit::name)
        .toList();
  }

  @Override
  public void close() {
    release();
    design.close();
  }
}
