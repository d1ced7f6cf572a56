package io.eknockoff;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Features;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.diagnostics.DataWarnings;
import io.eknockoff.diagnostics.Doubt;
import io.eknockoff.diagnostics.Grouping;
import io.eknockoff.diagnostics.OutlierCare;
import io.eknockoff.diagnostics.Outliers;
import io.eknockoff.diagnostics.RepeatedRows;
import io.eknockoff.family.Cox;
import io.eknockoff.family.Scored;
import io.eknockoff.importance.Engine;
import io.eknockoff.importance.Tallies;
import io.eknockoff.knockoff.AugmentedDesign;
import io.eknockoff.knockoff.Knockoffs;
import io.eknockoff.method.Inference;
import io.eknockoff.method.KnockoffOptions;
import io.eknockoff.method.Method;
import io.eknockoff.method.Procedure;
import io.eknockoff.method.Repeats;
import io.eknockoff.method.Settings;
import io.eknockoff.rows.Dependence;
import io.eknockoff.rows.Kinship;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.ResidentColumns;
import io.eknockoff.tensor.Backend;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One table's features, grouped and ready for any number of targets while a scope lasts. */
final class Analysis {

  private static final int RESOLVED = 20; // sample / sqrt(rows) below which a model's error shows
  private static final int LONG_STREAM = 4; // scored rows for each sampled one; fewer are a split

  private static final int MARKERS = 2500; // columns that give a kinship to within 0.02

  private final Settings settings;
  private final Scope scope;
  private final Run run;
  private final Features features;
  private final List<String> warnings = new ArrayList<>();
  private @Nullable Kinship kinship;

  Analysis(Features given, boolean everyTie, Settings settings, Scope scope, Run run) {
    this.settings = settings;
    this.scope = scope;
    this.run = run;
    ColumnStore x = given.store();
    if (x.rows() < Split.LEAST_ROWS) {
      throw new InputException(
          "There are only %s; an analysis needs at least %d.",
          Text.count(x.rows(), "row"), Split.LEAST_ROWS);
    }
    String table = Text.format("A table of %,d rows by %,d columns", x.rows(), x.width());
    run.requireMemory(
        ResidentColumns.bytes(x), table, "allow more memory, or use fewer rows or features");
    double bound = settings.get(Settings.GROUP_ABOVE).orElse(Grouping.defaultBound(x.rows()));
    features = Grouping.apply(given.with(x.resident(scope)), bound, everyTie, warnings, run);
    warnings.addAll(
        Text.naming("These features are constant and cannot be selected", features.constant()));
    if (settings.repeats() > 1 && settings.has(Settings.KNOCKOFFS)) {
      warnings.add("Every repeat uses your one knockoff matrix; only the splits and folds vary.");
    }
  }

  List<Evidence> test(Procedure procedure, List<Target> targets) {
    if (!features.gaps().isEmpty() && !procedure.testsGaps()) {
      warnings.add(
          "Whether a value is missing is not tested, and if the gaps are values below a detection limit, their neighbours may be selected; method loss with a built-in learner allows for both.");
    }
    Procedure.Tester tester = procedure.prepare(features, scope, run);
    List<Evidence> all = new ArrayList<>();
    for (Target given : targets) {
      Target target = related(given);
      all.add(
          evidence(
              target,
              Method.checkRows(
                  tamed(procedure.outliers(), tester, target), features, target, run)));
    }
    return all;
  }

  /** The target with its kinship, if that is to be estimated. */
  private Target related(Target target) {
    Dependence rows = target.design().dependence();
    if (rows.kinship().filter(given -> !given.isKnown()).isEmpty()) {
      return target;
    }
    if (kinship == null) {
      int[] columns = Unit.columnsOf(features.varied());
      kinship = Kinship.estimated(features.store(), columns, run);
      if (columns.length < MARKERS) {
        warnings.add(
            Text.format(
                "The kinship is estimated from only %s, which may miss relatives, and takes part of each feature's own effect; a matrix from the whole genome is better.",
                Text.count(columns.length, "column")));
      }
    }
    return target.with(rows.with(kinship));
  }

  private Inference tamed(OutlierCare care, Procedure.Tester tester, Target target) {
    if (care == OutlierCare.OWN) {
      return repeated(tester, target);
    }
    Outliers far = Outliers.of(target);
    return repeated(tester, care == OutlierCare.CUT ? target.with(far.cut()) : target)
        .warning(far.notes(care));
  }

  private Inference repeated(Procedure.Tester tester, Target target) {
    int count = settings.repeats();
    if (count > 1 && !tester.isSeeded()) {
      return tester
          .test(target, run)
          .warning(
              List.of(
                  "This test does not depend on the seed, so it is run once and not repeated."));
    }
    List<Inference> runs = new ArrayList<>();
    while (count > 1 && runs.size() < count) {
      run.progress("Repeats", runs.size(), count);
      runs.add(tester.test(target, run.child("repeat", runs.size())));
    }
    return count > 1 ? Repeats.merge(features.names(), runs) : tester.test(target, run);
  }

  /** Fits on these rows, which are a sample, and tests on those that the scorer tallies. */
  Evidence test(Procedure.SampleTester tester, Target target, Function<Engine, Tallies> scorer) {
    AtomicLong scored = new AtomicLong();
    Function<Engine, Tallies> counting =
        engine -> {
          Tallies tallies = scorer.apply(engine);
          if (scored.addAndGet(tallies.rows()) == 0) {
            throw new InputException(
                "The sample holds every row, which leaves none to score; ask for a smaller one.");
          }
          return tallies;
        };
    Inference found =
        Method.checkRows(
            tester.test(Dataset.of(features, target), counting, scope, run), features, target, run);
    long rows = scored.get();
    long sample = target.rows();
    // The two models' errors multiply to about 1 / sample, and the test resolves 1 / sqrt(rows).
    List<Doubt> doubts =
        Doubt.when(
            sample < RESOLVED * Math.sqrt((double) rows) && rows > LONG_STREAM * sample,
            "the sample is small beside the scored rows",
            Text.format(
                "So many scored rows (%,d) can mistake the small errors of models fitted on %,d rows for signal; use a larger sample.",
                rows, sample));
    long all = rows + (settings.learner().isTrained() ? 0 : sample);
    return evidence(
        target,
        found
            .doubting(doubts)
            .noting(Map.of("rows", Long.toString(all)))
            .warning(Outliers.of(target).notes(OutlierCare.KEPT)));
  }

  /** Draws knockoffs of all rows. */
  KnockoffCopy copy(KnockoffOptions options) {
    int[] rows = Indices.range(features.rows());
    Knockoffs knockoffs = options.fitJointly(features, rows, features.varied(), scope, run);
    AugmentedDesign pairs = knockoffs.draw(rows, run);
    float[][] values = features.store().columns();
    int[] columns = Unit.columnsOf(pairs.units());
    IntStream.range(0, columns.length).forEach(c -> values[columns[c]] = pairs.copies()[c]);
    knockoffs.misfit(pairs.units()).forEach(doubt -> warnings.add(doubt.note()));
    return new KnockoffCopy(
        features.columns(), values, pairs.check(columns.length), List.copyOf(warnings));
  }

  private Evidence evidence(Target target, Inference tested) {
    RepeatedRows repeated = RepeatedRows.of(features.store(), target);
    // Copies within a cluster are allowed for.
    Inference found =
        target.design().dependence().clusters().isPresent()
            ? tested
            : tested.warning(repeated.warnings()).doubting(repeated.doubts(tested.checkedFit()));
    Map<String, String> provenance = settings.describe();
    provenance.putAll(target.design().dependence().describe());
    provenance.putAll(found.details());
    provenance.putIfAbsent("rows", Integer.toString(target.rows()));
    String classes = target.isNumeric() ? "" : " of " + Text.list(target.classLabels());
    provenance.put("task", target.family() + classes);
    if (target.family() instanceof Scored family) {
      provenance.put("effects", family.meaning());
    }
    if (target.family() instanceof Cox cox) {
      provenance.put("events", Integer.toString(cox.events()));
    }
    if (target.design().isWeighted()) {
      float[] weights = target.weights();
      provenance.put(
          "weights",
          "worth "
              + Text.count(
                  Math.round(
                      Math.pow(Vectors.mean(weights) * weights.length, 2)
                          / Vectors.dot(weights, weights)),
                  "equal row"));
    }
    provenance.put("seed", Long.toString(run.seed()));
    provenance.put("version", EKnockoff.version());
    provenance.put("backend", Backend.active());
    List<String> all =
        Stream.of(warnings, DataWarnings.of(features, target), found.warnings())
            .flatMap(List::stream)
            .toList();
    List<String> columns = features.columns().stream().map(Column::name).toList();
    return new Evidence(
        new Evidence.Parts(
            target.name(), settings.method(), columns, features.units(), found, all, provenance));
  }
}
