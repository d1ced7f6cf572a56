package io.eknockoff.method.loss;

import io.eknockoff.control.Tails;
import io.eknockoff.data.Features;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.data.Unit;
import io.eknockoff.learner.lasso.LinearFit;
import io.eknockoff.regression.Curvature;
import io.eknockoff.regression.Term;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Run;
import io.eknockoff.sets.Chain;
import io.eknockoff.sets.Regression;
import io.eknockoff.sets.SparseModels;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.store.Peaks;
import io.eknockoff.store.ScratchColumns;
import io.eknockoff.tensor.Matrices;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleBiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The signals in a target, each as a lead with the units that could stand in for it.
 *
 * <p>A set can be false in two ways, and must pass a test of each. There may be no signal: the
 * lead's robust {@link ScoreTest} given the other leads rules that out, corrected for all p
 * columns. Or the signal may come from a column outside the set: the share of the {@link
 * SparseModels} that avoid the set is the chance of that.
 *
 * <p>Guarantee: asymptotic, if the target is straight once its {@link Curvature} is taken out. The
 * second chance holds on average over where the true columns stand. Cost: n c^2 for c contenders,
 * and c k^2 a draw for k signals.
 *
 * @param population the number of columns that were searched
 */
record StandIns(List<Signal> signals, int population, Sums sums) {
  private static final int CONTENDERS = 1000; // columns; their Gram matrix costs about one Lasso
  private static final double HELD_SHARE =
      4; // of the heap, up to which a file's contenders are held
  private static final int ANCHORS = 100; // the fit's strongest columns, whose copies contend
  private static final long RUNNERS_UP =
      4; // weak leads that may start a set; each costs a dozen tests

  /** A signal before its tests: its chain's units, and the first one's likeliest column. */
  private record Lead(List<String> units, Chain chain, int column) {}

  static StandIns find(ConditionalLaws laws, LinearFit fit, List<WorkingModel> models, Run run) {
    Features features = laws.features();
    ColumnStore x = features.store();
    int[] adjusted = features.adjustedColumns();
    int population = x.width() - adjusted.length;
    int rows = x.rows() - adjusted.length - 1;
    if (Indices.minus(fit.columns(), adjusted).length == 0 || rows < Split.LEAST_FITTED) {
      return new StandIns(List.of(), population, new Sums(Map.of()));
    }
    run.progress("Sets", 0, 1);
    List<float[]> residuals = models.stream().map(model -> model.straightened(x)).toList();
    int[] pool = Indices.minus(contenders(x, fit, models.get(0), residuals), adjusted);
    double[][] weights = fit.dense(x.width());
    List<Regression> problems = new ArrayList<>();
    for (int k = 0; k < models.size(); k++) {
      Target target = models.get(k).target();
      // A copy of every contender would double a tall table.
      boolean plain = target.family().isLinear() && target.design().isPlain();
      UnaryOperator<float[]> weigh = plain ? UnaryOperator.identity() : models.get(k)::weigh;
      List<float[]> controls =
          Stream.of(ArrayUtils.add(x.columns(adjusted), Vectors.ones(x.rows())))
              .map(weigh)
              .toList();
      float[] residual = weigh.apply(residuals.get(k));
      double[] own = Indices.take(weights[k], pool);
      if (x.isInFile()
          && (double) Float.BYTES * pool.length * x.rows() > run.memory() / HELD_SHARE) {
        Stream<float[]> columns = Arrays.stream(pool).mapToObj(x::column).map(weigh);
        Stream<float[]> all =
            Stream.concat(columns, Stream.concat(Stream.of(residual), controls.stream()));
        problems.add(Regression.of(ScratchColumns.innerProducts(all, x.rows(), run), own));
      } else {
        problems.add(
            Regression.of(
                Stream.of(x.columns(pool)).map(weigh).toList(),
                x.gram().filter(any -> plain).map(all -> Matrices.take(all, pool)),
                own,
                residual,
                controls));
      }
    }
    boolean linear = models.get(0).target().family().isLinear();
    double noise = Vectors.dot(residuals.get(0), residuals.get(0)) / x.rows() + Float.MIN_NORMAL;
    List<int[]> draws =
        SparseModels.draw(problems, population, rows, linear ? noise : Double.NaN, run);
    List<Lead> leads = leads(features, pool, draws, problems.get(0));
    Sums sums = Sums.among(features, leads.stream().mapToInt(Lead::column).toArray(), run);
    return new StandIns(tested(laws, leads, sums, fit, models, residuals, run), population, sums);
  }

  /**
   * The fit's columns, and in equal numbers those that go with the target, with the fit's residual,
   * and with its strongest columns.
   */
  private static int[] contenders(
      ColumnStore x, LinearFit fit, WorkingModel model, List<float[]> residuals) {
    if (x.width() <= CONTENDERS) {
      return Indices.range(x.width());
    }
    int each = Math.max(ANCHORS, (CONTENDERS - fit.columns().length) / 3);
    float[][] responses = model.target().response();
    float[][] closeness = new float[2][x.width()];
    x.scan(
        ArrayUtils.addAll(responses, residuals.toArray(float[][]::new)),
        (from, products) -> {
          for (int v = 0; v < products.length; v++) {
            Vectors.maxAbs(products[v], closeness[v < responses.length ? 0 : 1], from);
          }
        });
    int[] pool = fit.columns();
    for (float[] own : closeness) {
      pool = Indices.union(pool, largestBut(pool, own, each));
    }
    return Arrays.stream(Indices.union(pool, copies(x, fit, pool, each))).sorted().toArray();
  }

  private static int[] largestBut(int[] taken, float[] values, int count) {
    Arrays.stream(taken).forEach(j -> values[j] = 0);
    return Indices.largest(values, count, 0);
  }

  /**
   * The further columns that go most with the fit's strongest, each of which counts by its weight.
   */
  private static int[] copies(ColumnStore x, LinearFit fit, int[] taken, int count) {
    float[] sizes = Vectors.floats(fit.sizes(x.width()));
    float[] closeness = new float[x.width()];
    int[] anchors = Indices.largest(sizes, ANCHORS, 0);
    int[] best = {};
    // Once the stronger anchors have filled the list, a weak one's copies cannot get into it.
    for (int[] some = Indices.first(anchors, Curvature.PARTS); some.length > 0; ) {
      Iterator<Peaks> closest = x.closest(some).iterator();
      for (int anchor : some) {
        Peaks own = closest.next();
        for (int a = 0; a < own.columns().length; a++) {
          int j = own.columns()[a];
          closeness[j] = Math.max(closeness[j], sizes[anchor] * own.sizes()[a] / x.rows());
        }
      }
      best = largestBut(taken, closeness, count);
      float bar = best.length < count ? 0 : closeness[best[count - 1]];
      anchors = Arrays.stream(Indices.minus(anchors, some)).filter(j -> sizes[j] > bar).toArray();
      some = anchors;
    }
    return best;
  }

  /** Chains of units, for which a model holds a unit if it holds any of its columns. */
  private static List<Lead> leads(
      Features features, int[] pool, List<int[]> draws, Regression problem) {
    BitSet[] byColumn = Stream.generate(BitSet::new).limit(pool.length).toArray(BitSet[]::new);
    for (int draw = 0; draw < draws.size(); draw++) {
      for (int place : draws.get(draw)) {
        byColumn[place].set(draw);
      }
    }
    List<String> names = new ArrayList<>();
    List<BitSet> uses = new ArrayList<>();
    List<Integer> likeliest = new ArrayList<>();
    for (Unit unit : features.owning(pool)) {
      BitSet any = new BitSet();
      int best = -1;
      for (int column : unit.columns()) {
        int place = Arrays.binarySearch(pool, column);
        if (place >= 0) {
          any.or(byColumn[place]);
          best =
              best < 0 || byColumn[place].cardinality() > byColumn[best].cardinality()
                  ? place
                  : best;
        }
      }
      if (!any.isEmpty()) {
        names.add(unit.name());
        uses.add(any);
        likeliest.add(best);
      }
    }
    Matrices.Entry correlation = (a, b) -> problem.correlation(likeliest.get(a), likeliest.get(b));
    List<Lead> leads = new ArrayList<>();
    for (Chain chain : Chain.of(uses.toArray(BitSet[]::new), draws.size(), correlation)) {
      int column = pool[likeliest.get(chain.members().get(0))];
      leads.add(new Lead(chain.members().stream().map(names::get).toList(), chain, column));
    }
    return leads;
  }

  private static List<Signal> tested(
      ConditionalLaws laws,
      List<Lead> leads,
      Sums sums,
      LinearFit fit,
      List<WorkingModel> models,
      List<float[]> residuals,
      Run run) {
    Features features = laws.features();
    ColumnStore x = features.store();
    int[] columns =
        Indices.union(features.adjustedColumns(), leads.stream().mapToInt(Lead::column).toArray());
    Set<String> leading = leads.stream().map(lead -> lead.units.get(0)).collect(Collectors.toSet());
    float[][] responses = fit.scores(x);

    try (Scope scope = new Scope()) {
      List<Score> scores = new ArrayList<>();
      for (int k = 0; k < models.size() && !leads.isEmpty(); k++) {
        Vectors.axpy(1, residuals.get(k), responses[k]);
        scores.add(
            new Score(
                models.get(k),
                new Projection(x, columns, models.get(k)::weigh, scope),
                responses[k]));
      }
      return run.map(
          leads.size(),
          a ->
              signal(
                  laws,
                  leads.get(a),
                  Indices.minus(columns, new int[] {leads.get(a).column}),
                  leading,
                  sums,
                  scores));
    }
  }

  /**
   * Tests a lead given the other leads. If it is a sum or a proxy, it is tested again given what it
   * is made of; parts that lead a signal of their own are given in both tests.
   */
  private static Signal signal(
      ConditionalLaws laws,
      Lead lead,
      int[] others,
      Set<String> leading,
      Sums sums,
      List<Score> scores) {
    Features features = laws.features();
    ColumnStore x = features.store();
    ToDoubleBiFunction<int[], List<Term>> test =
        (given, terms) ->
            Tails.simes(
                scores.stream()
                    .mapToDouble(
                        score ->
                            score.pValue(
                                x.column(lead.column), given, Term.values(terms, x::column)))
                    .toArray());
    List<Term> terms = laws.proxies().terms().getOrDefault(lead.column, List.of());
    int[] parents = Term.columnsOf(terms);
    Stream<Unit> curved = features.owning(parents).stream();
    List<Unit> parts =
        Stream.concat(sums.units(lead.column, features).stream(), curved)
            .distinct()
            .filter(unit -> !unit.name().equals(lead.units.get(0)))
            .toList();
    List<Unit> settled = parts.stream().filter(unit -> leading.contains(unit.name())).toList();
    List<Unit> open = parts.stream().filter(unit -> !leading.contains(unit.name())).toList();
    int[] given = Indices.union(others, sums.within(lead.column, settled));
    double pValue =
        test.applyAsDouble(
            given, terms.stream().filter(term -> !term.involves(Unit.columnsOf(open))).toList());
    double doubt =
        open.isEmpty()
            ? 0
            : test.applyAsDouble(Indices.union(given, sums.within(lead.column, open)), terms);
    return new Signal(lead.units, lead.chain, lead.column, pValue, Unit.namesOf(open), doubt);
  }

  /** One of the model's linear scores, as a response to regress on the leads. */
  private record Score(WorkingModel model, Projection onLeads, float[] response) {
    double pValue(float[] column, int[] given, List<float[]> controls) {
      return ScoreTest.of(
              onLeads.residuals(given, controls, List.of(column, response)), model, 0, 0)
          .map(ScoreTest::plainPValue)
          .orElse(1.0);
    }
  }

  /** The leads' columns, but for those so weak that a null column is expected to match them. */
  int[] evident() {
    return signals.stream()
        .filter(one -> one.pValue() * population < 1)
        .mapToInt(Signal::column)
        .toArray();
  }

  /**
   * The evident leads' columns, and the next few, whose sets may be evident though they are not.
   */
  int[] promising() {
    return signals.stream()
        .sorted(Comparator.comparingDouble(Signal::pValue))
        .limit(evident().length + RUNNERS_UP)
        .mapToInt(Signal::column)
        .toArray();
  }

  /**
   * The z-score that as many null columns reach as there are evident leads. A column below it could
   * not be selected at any usual level.
   */
  double entry() {
    return Tails.quantile(Math.min(0.5, (double) evident().length / population) / 2);
  }

  /** Whether a unit leads a signal. */
  boolean leads(String unit) {
    return signals.stream().anyMatch(signal -> signal.lead().equals(unit));
  }
}
