package io.eknockoff.method.loss;

import io.eknockoff.data.Features;
import io.eknockoff.data.Marks;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.diagnostics.Doubt;
import io.eknockoff.diagnostics.RepeatedRows;
import io.eknockoff.importance.Predictor;
import io.eknockoff.importance.Replacer;
import io.eknockoff.knockoff.CallersDraws;
import io.eknockoff.knockoff.ColumnSampler;
import io.eknockoff.knockoff.ConditionalDraws;
import io.eknockoff.knockoff.FeatureModel;
import io.eknockoff.method.TestResult;
import io.eknockoff.regression.CurveScreen;
import io.eknockoff.regression.Metric;
import io.eknockoff.regression.Neighbours;
import io.eknockoff.regression.NodewiseFit;
import io.eknockoff.regression.Proxies;
import io.eknockoff.regression.TangleSearch;
import io.eknockoff.regression.Tangles;
import io.eknockoff.regression.Term;
import io.eknockoff.regression.WhitenedTable;
import io.eknockoff.rows.Dependence;
import io.eknockoff.rows.Partition;
import io.eknockoff.rows.RowDesign;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * The law of each used feature given the others: the caller's, or one that is fitted on all rows
 * when first needed and kept for every target.
 */
final class ConditionalLaws {
  private static final int MOST_CHECKED = 200; // columns; in a larger sum no proxy would show
  private static final int MOST_TABLED = 32; // columns; one that copies a shape is among the strong

  private final Features features;
  private final @Nullable FeatureModel callers;
  private final CurveScreen screen;
  private final Optional<WhitenedTable> white;
  private final Proxies proxies;
  private final Tangles tangles;
  private final Map<String, List<NodewiseFit>> means;
  private final Map<String, List<NodewiseFit>> chains;
  private final Map<String, List<ColumnSampler>> samplers;

  /** A unit to model, given all columns but the unseen, of which its own are a part. */
  record Hidden(Unit unit, int[] unseen) {

    private String key() {
      return Arrays.toString(unit.columns()) + Arrays.toString(unseen);
    }
  }

  ConditionalLaws(Features features, @Nullable FeatureModel callers) {
    this(features, callers, new CurveScreen(features.store()), Optional.empty());
  }

  private ConditionalLaws(
      Features features,
      @Nullable FeatureModel callers,
      CurveScreen screen,
      Optional<WhitenedTable> white) {
    this.features = features;
    this.callers = callers;
    this.screen = screen;
    this.white = white;
    proxies = Proxies.NONE;
    tangles = Tangles.NONE;
    means = new HashMap<>();
    chains = new HashMap<>();
    samplers = new ConcurrentHashMap<>();
  }

  private ConditionalLaws(ConditionalLaws shared, Proxies proxies, Tangles tangles) {
    features = shared.features;
    callers = shared.callers;
    screen = shared.screen;
    white = shared.white;
    this.proxies = proxies;
    this.tangles = tangles;
    means = shared.means;
    chains = shared.chains;
    samplers = new ConcurrentHashMap<>();
  }

  /** The laws by generalised least squares, if a design asks for that; they serve one target. */
  ConditionalLaws under(RowDesign design, Run run) {
    return design.isPlain() || callers != null
        ? this
        : new ConditionalLaws(
            features,
            null,
            screen,
            Optional.of(
                new WhitenedTable(features.store(), Metric.of(design, features.rows()), run)));
  }

  /** The laws in the population that weighted rows stand for, fitted on a resample of them. */
  ConditionalLaws inPopulation(RowDesign design, Run run) {
    if (!design.isWeighted() || callers != null) {
      return under(design, run);
    }
    int[] rows =
        design.resample(
            Split.orderByContent(
                features.store(), Target.numeric("", Vectors.doubles(design.sampling()))));
    Dependence copies =
        design.dependence().units().isPresent()
            ? design.dependence().take(rows)
            : Dependence.NONE.with(Partition.of(rows));
    return new ConditionalLaws(features.take(rows), null)
        .under(RowDesign.INDEPENDENT.with(copies), run);
  }

  Features features() {
    return features;
  }

  /** The search for curves in this table. */
  CurveScreen screen() {
    return screen;
  }

  Proxies proxies() {
    return proxies;
  }

  Tangles tangles() {
    return tangles;
  }

  /**
   * These laws with the terms of any proxies among the columns of the largest sizes. Which are
   * checked depends on a target, so what is found is not kept for other targets.
   */
  ConditionalLaws checking(float[] sizes, float least, Run run) {
    Checked some = checked(Indices.largest(sizes, MOST_CHECKED, least), run);
    if (some.requests.isEmpty()) {
      return this;
    }
    Map<Integer, List<Term>> found = new TreeMap<>(proxies.terms());
    Metric metric =
        white
            .map(WhitenedTable::metric)
            .orElseGet(() -> Metric.of(RowDesign.INDEPENDENT, features.rows()));
    Proxies.find(screen, metric, some.requests, some.models, Guards.LEAST_SHARE, run)
        .terms()
        .forEach(found::putIfAbsent);
    return found.size() == proxies.terms().size()
        ? this
        : new ConditionalLaws(this, new Proxies(found), tangles);
  }

  /**
   * These laws with the tangles among the first of the columns that matter to a target.
   *
   * @param rests what the target's model leaves of each score
   */
  ConditionalLaws untangling(Target target, int[] important, List<float[]> rests, Run run) {
    ColumnStore x = features.store();
    double distinct = 1 - (double) RepeatedRows.of(x, target).replicates() / x.rows();
    IntToDoubleFunction worth =
        j -> Math.min(distinct, white.map(table -> (double) table.worth(j) / x.rows()).orElse(1.0));
    Checked some = checked(Indices.first(important, MOST_TABLED), run);
    TangleSearch search =
        new TangleSearch(features, screen.ranksOf(x), important, rests, worth, Guards.LEAST_SHARE);
    return new ConditionalLaws(this, proxies, search.among(some.requests, some.models, run));
  }

  /** Tested columns with their means; none if the law is the caller's. */
  private record Checked(List<Neighbours.Request> requests, List<NodewiseFit> models) {}

  private Checked checked(int[] wanted, Run run) {
    int[] columns =
        Arrays.stream(wanted)
            .filter(j -> callers == null && features.owner(j).isPresent())
            .toArray();
    List<Unit> units =
        Arrays.stream(columns).mapToObj(j -> features.owner(j).orElseThrow()).toList();
    List<List<NodewiseFit>> all = means(units, run);
    int[] added = features.addedColumns();
    Checked some = new Checked(new ArrayList<>(), new ArrayList<>());
    for (int c = 0; c < columns.length; c++) {
      int[] own = units.get(c).columns();
      // Steps in a season's wave could pick out any stretch of time.
      some.requests.add(
          new Neighbours.Request(
              columns[c], Indices.union(own, added, Marks.columnsUnder(features, units.get(c)))));
      some.models.add(all.get(c).get(ArrayUtils.indexOf(own, columns[c])));
    }
    return some;
  }

  /** Each column's mean given its main neighbours among those that are not barred; not kept. */
  List<NodewiseFit> given(List<Neighbours.Request> requests, Run run) {
    return withProxies(
        requests, NodewiseFit.fit(features.store(), white, requests, Guards.LEAST_SHARE, run));
  }

  private List<NodewiseFit> withProxies(List<Neighbours.Request> requests, List<NodewiseFit> fits) {
    return IntStream.range(0, fits.size())
        .mapToObj(r -> proxies.added(features.store(), requests.get(r), fits.get(r)))
        .toList();
  }

  private List<Neighbours.Request> requests(Hidden one, boolean chained) {
    // Filled values give their gaps away, which would leave nothing of a mark to test.
    int[] others =
        Indices.union(
            Indices.minus(one.unseen, one.unit.columns()), Marks.columnsUnder(features, one.unit));
    return ColumnSampler.requests(features.columns(), one.unit.columns(), chained).stream()
        .map(own -> new Neighbours.Request(own.column(), Indices.union(own.barred(), others)))
        .toList();
  }

  /** For each unit, each column's mean given the main neighbours outside the unit. */
  List<List<NodewiseFit>> means(List<Unit> units, Run run) {
    return fit(units.stream().map(unit -> new Hidden(unit, unit.columns())).toList(), false, run);
  }

  /** A chained model takes every neighbour, the unit's earlier variables among them. */
  private List<List<NodewiseFit>> fit(List<Hidden> units, boolean chained, Run run) {
    Map<String, List<NodewiseFit>> known = chained ? chains : means;
    Set<String> asked = new HashSet<>();
    List<Hidden> fresh =
        units.stream()
            .filter(one -> !known.containsKey(one.key()) && asked.add(one.key()))
            .toList();
    List<Neighbours.Request> requests =
        fresh.stream().flatMap(one -> requests(one, chained).stream()).toList();
    List<NodewiseFit> fits =
        NodewiseFit.fit(features.store(), white, requests, chained ? 0 : Guards.LEAST_SHARE, run);
    int[] starts = Unit.starts(fresh.stream().map(Hidden::unit).toList());
    for (int u = 0; u < fresh.size(); u++) {
      known.put(fresh.get(u).key(), fits.subList(starts[u], starts[u + 1]));
    }
    return units.stream()
        .map(
            one ->
                withProxies(requests(one, chained), Objects.requireNonNull(known.get(one.key()))))
        .toList();
  }

  /**
   * A unit of which only the variables that a model uses are drawn, which is far cheaper for a
   * large group.
   */
  Hidden used(Unit unit, Predictor model) {
    List<Column> columns = features.columns();
    Set<String> names =
        Arrays.stream(unit.columns())
            .filter(model::uses)
            .mapToObj(j -> columns.get(j).name())
            .collect(Collectors.toSet());
    int[] drawn =
        Arrays.stream(unit.columns())
            .filter(j -> !drawsClusters() || names.contains(columns.get(j).name()))
            .sorted()
            .toArray();
    return new Hidden(new Unit(unit.name(), unit.members(), drawn, false), unit.columns());
  }

  /** Whether any columns can be left unseen. The caller's model draws only whole features. */
  boolean drawsClusters() {
    return callers == null;
  }

  /** Draws of each unit given the rest. */
  Replacer draws(List<Hidden> hidden, Run run) {
    List<Unit> units = hidden.stream().map(Hidden::unit).toList();
    List<Column> columns = features.columns();
    if (callers != null) {
      return new CallersDraws(callers, columns, units, run.seed());
    }
    List<List<NodewiseFit>> fits = fit(hidden, true, run);
    IntFunction<List<ColumnSampler>> sampler =
        u ->
            samplers.computeIfAbsent(
                hidden.get(u).key(),
                key ->
                    ColumnSampler.chain(
                        columns, features.store(), units.get(u).columns(), fits.get(u)));
    List<List<ColumnSampler>> each = run.map("Feature draws", units.size(), sampler);
    return new ConditionalDraws(units, each, ConditionalDraws.USUAL, run.seed());
  }

  /** A test on held-out rows rests on those draws alone. */
  List<Doubt> doubts(List<Hidden> hidden, Map<String, TestResult> results, Run run) {
    List<Unit> units = hidden.stream().map(Hidden::unit).toList();
    return callers != null ? List.of() : Guards.ofFeatures(units, fit(hidden, true, run), results);
  }
}
