package io.eknockoff.benchmarks;

import io.eknockoff.EKnockoff;
import io.eknockoff.Selection;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.learner.Learners;
import io.eknockoff.method.Scheme;
import io.eknockoff.runtime.Text;
import io.eknockoff.simulate.Outcomes;
import io.eknockoff.simulate.Planted;
import io.eknockoff.simulate.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.LongFunction;
import java.util.stream.Stream;

/** The benchmarks of rows that belong together, and of times, counts and grades. */
final class Studies {
  static final List<ErrorRate> RATES = List.of(ErrorRate.fdr(0.1), ErrorRate.kFwer(1, 0.05));

  private static final EKnockoff LOSS = EKnockoff.withDefaults();
  private static final int SETS = 200;
  private static final Response STRAIGHT = Response.STRAIGHT;

  private final Harness harness;

  private Studies(Harness harness) {
    this.harness = harness;
  }

  static void rows(Harness harness) throws IOException, InterruptedException {
    Studies all = new Studies(harness);
    LongFunction<Study> subjects = RowStudies.subjects(60, STRAIGHT, 8);
    LongFunction<Study> drift = RowStudies.drift(STRAIGHT, 16);
    all.beside("subjects", subjects, "subjects", 0.1);
    all.beside("drift", drift, "drift", 0.1);
    all.beside("features of clusters", RowStudies.ofClusters(10), "subjects", 0.2);
    all.beside("drift, weaker", RowStudies.drift(STRAIGHT, 10), "drift", 0.1);
    all.warnings("unasked subjects", seed -> subjects.apply(seed).undeclared().planted(), 0.9, 1);
    all.warnings("unasked drift", seed -> drift.apply(seed).undeclared().planted(), 0.9, 1);
    all.warnings(
        "unasked independent",
        Yardsticks.planted(Yardsticks.autoregressive(1000, 60, 0.3), STRAIGHT, 8, 8),
        0,
        0.02);
    all.warnings(
        "unasked independent, features drift",
        Yardsticks.planted(seed -> drift.apply(seed).data().features(), STRAIGHT, 8, 8),
        0,
        0.02);
    all.warnings(
        "unasked independent, features by subject",
        Yardsticks.planted(seed -> subjects.apply(seed).data().features(), STRAIGHT, 8, 8),
        0,
        0.02);
    all.warnings(
        "unasked wine smooth",
        Yardsticks.planted(Yardsticks.wine(), Response.SMOOTH, 4, 12),
        0,
        0.02);
    all.warnings(
        "unasked proteins curved",
        Yardsticks.planted(Yardsticks.proteins(), Response.CURVED, 7, 12),
        0,
        0.02);
    for (int count : new int[] {8, 20, 500}) {
      all.row(count + " clusters", RowStudies.unequal(count, count < 20 ? 3 : 12, 0, 8), LOSS);
    }
    all.row("8 clusters, 12 constant features", RowStudies.unequal(8, 12, 0, 8), LOSS);
    all.row("8 clusters, no signal", RowStudies.unequal(8, 3, 0, 0), LOSS);
    all.row("20 clusters, series undeclared", RowStudies.unequal(20, 6, 0.8, 12), LOSS);
    all.row(
        "20 clusters, series declared",
        RowStudies.inOrder(RowStudies.unequal(20, 6, 0.8, 12)),
        LOSS);
    all.row("seasons and walks", RowStudies.seasons(16), LOSS);
    all.row("panel", RowStudies.panel(12), LOSS);
    all.row("irregular visits", RowStudies.visits(8), LOSS);
    all.row("drift, weighted", RowStudies.weighted(drift), LOSS);
    all.row("subjects, 2000 features", RowStudies.subjects(2000, STRAIGHT, 12), LOSS);
    all.row("subjects, smooth", RowStudies.subjects(60, Response.SMOOTH, 12), LOSS);
    all.row("subjects, outliers", RowStudies.subjects(60, Response.OUTLIERS, 10), LOSS);
    all.row("drift, smooth", RowStudies.drift(Response.SMOOTH, 16), LOSS);
    LongFunction<Study> stronger = RowStudies.subjects(60, STRAIGHT, 14);
    all.row("subjects, two classes", RowStudies.inClasses(stronger, 0.7, 0.3), LOSS);
    all.row("subjects, three classes", RowStudies.inClasses(stronger, 0.3, 0.4, 0.3), LOSS);
    all.row(
        "drift, two classes", RowStudies.inClasses(RowStudies.drift(STRAIGHT, 20), 0.5, 0.5), LOSS);
    all.row("survey", RowStudies.survey(6), LOSS);
    all.row("survey, blocks", RowStudies.survey(10), LOSS.with(Scheme.BLOCKS));
    all.row("subjects, blocks", RowStudies.subjects(60, STRAIGHT, 20), LOSS.with(Scheme.BLOCKS));
    all.row("drift, blocks", RowStudies.drift(STRAIGHT, 30), LOSS.with(Scheme.BLOCKS));
    for (Learners learner : List.of(Learners.TREES, Learners.DNN, Learners.KRR)) {
      all.row(
          "subjects, smooth, " + Text.label(learner),
          RowStudies.subjects(60, Response.SMOOTH, 12),
          LOSS.with(learner.withDefaults()));
    }
    all.row("environments", RowStudies.environments(100, 0.3, 4, 4), LOSS);
    all.row("environments, at least 3", RowStudies.environments(100, 0.3, 3, 4), LOSS);
    all.row("environments, 1000 features", RowStudies.environments(1000, 0.3, 4, 6), LOSS);
    all.row("environments, AR .95", RowStudies.environments(200, 0.95, 4, 8), LOSS);
  }

  static void kinds(Harness harness) throws IOException, InterruptedException {
    Studies all = new Studies(harness);
    DoubleFunction<LongFunction<Study>> narrow =
        size -> KindStudies.scores(1000, 30, STRAIGHT, size);
    all.beside(
        "survival, 30% censored", KindStudies.survival(narrow.apply(5), 0.3, 0), "cox", 0.05);
    all.beside(
        "survival, 90% censored", KindStudies.survival(narrow.apply(13), 0.9, 0), "cox", 0.05);
    all.beside("survival, 6 times", KindStudies.survival(narrow.apply(5.5), 0.3, 6), "cox", 0.05);
    all.beside(
        "survival, rare marks",
        KindStudies.survival(KindStudies.carriers(5.5), 0.3, 0),
        "cox",
        0.2);
    all.beside("counts", KindStudies.counts(narrow.apply(4.5), 3, 1, 0), "counts", 0.05);
    all.beside("counts, Poisson", KindStudies.counts(narrow.apply(5), 0.5, 0, 0), "counts", 0.05);
    all.beside("grades", KindStudies.grades(narrow.apply(7.5)), "grades", 0.05);
    Map<String, BiFunction<Function<Double, LongFunction<Study>>, Double, LongFunction<Study>>>
        kinds = new LinkedHashMap<>();
    kinds.put("survival", (scores, size) -> KindStudies.survival(scores.apply(size), 0.3, 0));
    kinds.put(
        "rare events", (scores, size) -> KindStudies.survival(scores.apply(2.5 * size), 0.9, 0));
    kinds.put("counts", (scores, size) -> KindStudies.counts(scores.apply(size), 3, 1, 0));
    kinds.put("grades", (scores, size) -> KindStudies.grades(scores.apply(1.5 * size)));
    for (var kind : kinds.entrySet()) {
      String name = kind.getKey();
      var of = kind.getValue();
      all.row(
          name + ", 400 x 1000",
          of.apply(size -> KindStudies.scores(400, 1000, STRAIGHT, size), 8.0),
          LOSS);
      all.row(
          name + ", very strong",
          of.apply(
              size -> KindStudies.scores(600, 100, STRAIGHT, size),
              name.equals("counts") ? 15.0 : 80.0),
          LOSS);
      all.row(
          name + ", smooth",
          of.apply(size -> KindStudies.scores(800, 60, Response.SMOOTH, size), 8.0),
          LOSS);
      all.row(
          name + ", AR .95",
          of.apply(
              size -> KindStudies.scores(Yardsticks.autoregressive(800, 200, 0.95), STRAIGHT, size),
              9.0),
          LOSS);
      all.row(
          name + ", hiv",
          of.apply(size -> KindStudies.scores(Yardsticks.hiv(), STRAIGHT, size), 7.0),
          LOSS);
      all.row(
          name + ", subjects",
          of.apply(size -> RowStudies.subjects(60, STRAIGHT, size), 12.0),
          LOSS);
      all.row(
          name + ", blocks",
          of.apply(size -> KindStudies.scores(1000, 60, STRAIGHT, size), 9.0),
          LOSS.with(Scheme.BLOCKS));
    }
    all.row("counts, extra zeros", KindStudies.counts(narrow.apply(7), 5, 0.3, 0.4), LOSS);
    all.row("counts, drift", KindStudies.counts(RowStudies.drift(STRAIGHT, 20), 3, 0, 0), LOSS);
  }

  private void row(String name, LongFunction<Study> design, EKnockoff settings) throws IOException {
    new Board(harness, SETS, RATES).row(name, seed -> design.apply(seed).planted(), settings);
  }

  /** A row, and beside it one of the models in {@code peers/models.R} on the same data sets. */
  private void beside(String name, LongFunction<Study> design, String model, double slack)
      throws IOException, InterruptedException {
    row(name, design, LOSS);
    if (!harness.wants("R on " + name)) {
      return;
    }
    Measured ours = harness.measure(name, SETS, seed -> design.apply(seed).planted(), LOSS, RATES);
    List<Outcomes> theirs = RATES.stream().map(Outcomes::new).toList();
    List<Path> tables = new ArrayList<>();
    List<Set<String>> truths = new ArrayList<>();
    for (int set = 0; set < harness.number("sets", SETS); set++) {
      Study study = design.apply(harness.number("from", 1) + set);
      tables.add(harness.file("study" + set + ".csv"));
      truths.add(study.planted().truth());
      study.write(tables.get(set));
    }
    Iterator<String> lines =
        Timing.execute(
                Stream.concat(
                        Stream.of("Rscript", "benchmarks/peers/models.R", model), tables.stream())
                    .toArray())
            .lines()
            .iterator();
    for (int set = 0; set < tables.size(); set++) {
      Files.delete(tables.get(set));
      for (Outcomes outcomes : theirs) {
        outcomes.add(Timing.findings(lines.next()), truths.get(set));
      }
    }
    harness.verdict(
        Text.format("R on %-29s error, power: %s", name, TallTables.cell(theirs)),
        ours.power(0) >= theirs.get(0).power() - slack);
  }

  /** How often the default warns that rows are not independent. */
  private void warnings(String name, LongFunction<Planted> design, double least, double most) {
    if (harness.wants(name)) {
      List<double[]> runs =
          harness.each(
              name,
              least > 0 ? SETS : 2 * SETS,
              seed -> {
                Selection found =
                    LOSS.withThreads(1).analyze(design.apply(seed).data()).select(RATES.get(0));
                return Stream.of(found.warnings(), found.doubts())
                    .mapToDouble(
                        all ->
                            all.stream().anyMatch(one -> one.contains("not independent")) ? 1 : 0)
                    .toArray();
              });
      IntToDoubleFunction share =
          at -> runs.stream().mapToDouble(run -> run[at]).average().orElseThrow();
      harness.verdict(
          Text.format(
              "%-42s sets %d  warned %.3f  in doubt %.3f",
              name, runs.size(), share.applyAsDouble(0), share.applyAsDouble(1)),
          share.applyAsDouble(0) >= least && share.applyAsDouble(0) <= most);
    }
  }
}
