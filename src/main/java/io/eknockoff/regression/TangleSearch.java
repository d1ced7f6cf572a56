package io.eknockoff.regression;

import io.eknockoff.control.Tails;
import io.eknockoff.data.Features;
import io.eknockoff.regression.Tangles.Tangle;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.Column;
import io.eknockoff.store.ColumnStore;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds {@link Tangles} by tables of two variables. A feature's means in a table must explain a
 * share of what its straight model leaves, and still show beside its terms. Cells cost power, so
 * the target's residual must also lean on those means, as it does not if the feature's effect is
 * its own (Hausman, 1978).
 */
@Internal
public final class TangleSearch {
  private static final int MAIN = 8; // variables, which makes 36 tables for each feature
  private static final int NARROW = 256; // columns, of which each can then be given a table
  private static final int ROWS_EACH = 20; // for an entry of two numbers' table
  private static final int MOST_BINS = 12; // of a number; finer ones see little more
  private static final int LEAST_ROWS = 3; // for an entry on average, or its mean is mostly noise
  private static final double CHANCE = 1e-4; // for one table, so about 1 in 200 for a feature
  private static final double LEANS = 1.5; // a z-score; low, because a miss costs validity
  private static final double BLIND = 0.25; // a table's share; beyond it that z hides a bias of 1

  private final Features features;
  private final RankColumns ranks;
  private final int[] important;
  private final List<float[]> rests;
  private final IntToDoubleFunction worths;
  private final double leastShare;
  private final Map<String, Variable> known = new ConcurrentHashMap<>();

  /** A number or a category, with each row's bin or level. Each is made once. */
  private static final class Variable {
    private final int[] columns;
    private final int[] codes;
    private final int size;

    Variable(int[] columns, int[] codes, int size) {
      this.columns = columns;
      this.codes = codes;
      this.size = size;
    }
  }

  /**
   * The sums of a standardised vector in the entries of a table.
   *
   * @param worth of a row, which is less than 1 among replicates
   */
  private record Table(double[] sums, int[] counts, int rows, double worth) {
    static Table of(Variable first, Variable second, float[] values, double worth) {
      int width = first.equals(second) ? 1 : second.size;
      int step = first.equals(second) ? 0 : 1;
      double[] sums = new double[first.size * width];
      int[] counts = new int[sums.length];
      for (int i = 0; i < values.length; i++) {
        int entry = first.codes[i] * width + step * second.codes[i];
        sums[entry] += values[i];
        counts[entry]++;
      }
      return new Table(sums, counts, values.length, worth);
    }

    /** The inner product of two vectors' means in the same table. */
    double between(Table other) {
      double total = 0;
      for (int a = 0; a < sums.length; a++) {
        total += counts[a] == 0 ? 0 : sums[a] * other.sums[a] / counts[a];
      }
      return worth * total;
    }

    int freedom() {
      return (int) Arrays.stream(counts).filter(count -> count > 0).count() - 1;
    }

    /** The share of the variance that it explains, less what chance would. */
    double share() {
      return (between(this) - freedom()) / (worth * rows - freedom());
    }

    boolean isBeyondChance() {
      return freedom() > 0
          && Tails.bestOf(2 * Tails.upper(Math.sqrt(between(this))), freedom()) < CHANCE;
    }
  }

  /**
   * For one target.
   *
   * @param important the columns that matter to it, the most important first
   * @param rests what its model leaves of each score
   * @param worths for each column, the share of the rows that are independent
   * @param leastShare of what a straight model leaves of a column, that a table must explain
   */
  public TangleSearch(
      Features features,
      RankColumns ranks,
      int[] important,
      List<float[]> rests,
      IntToDoubleFunction worths,
      double leastShare) {
    this.features = features;
    this.ranks = ranks;
    this.important = important.clone();
    this.rests = rests.stream().map(CurveScreen::probe).toList();
    this.worths = worths;
    this.leastShare = leastShare;
  }

  /** Checks some columns, given their models. */
  public Tangles among(List<Neighbours.Request> requests, List<NodewiseFit> models, Run run) {
    List<Optional<Tangle>> each =
        run.map(requests.size(), r -> tangle(requests.get(r), models.get(r)));
    Map<Integer, Tangle> found = new TreeMap<>();
    IntStream.range(0, each.size())
        .forEach(r -> each.get(r).ifPresent(one -> found.put(requests.get(r).column(), one)));
    return new Tangles(found);
  }

  private Optional<Tangle> tangle(Neighbours.Request request, NodewiseFit model) {
    ColumnStore x = features.store();
    int[] parents =
        Arrays.stream(Term.columnsOf(model.terms().subList(0, model.strong())))
            .filter(j -> j != Term.INDEX)
            .toArray();
    List<Variable> main =
        variables(Indices.union(parents, important), request).limit(MAIN).toList();
    // A feature that is a curve of one column may have the rest of its shape with any other.
    boolean any = parents.length > 0 && x.width() <= NARROW;
    List<Variable> all = any ? variables(Indices.range(x.width()), request).toList() : main;
    float[] beyondLine = model.straight().probe(x, request.column());
    float[] beyondTerms = model.probe(x, request.column());
    double worth = worths.applyAsDouble(request.column());
    List<Variable> pair = List.of();
    double best = leastShare;
    for (int a = 0; a < main.size(); a++) {
      Variable first = main.get(a);
      for (Variable second : a == 0 ? all : main.subList(a, main.size())) {
        long entries = (long) first.size * (first.equals(second) ? 1 : second.size);
        double share =
            entries * LEAST_ROWS > worth * x.rows()
                ? 0
                : Table.of(first, second, beyondLine, worth).share();
        if (share > best && Table.of(first, second, beyondTerms, worth).isBeyondChance()) {
          best = share;
          pair = List.of(first, second);
        }
      }
    }
    return pair.isEmpty() || !misleads(pair.get(0), pair.get(1), beyondTerms, worth)
        ? Optional.empty()
        : Optional.of(new Tangle(columnsOf(pair), Indices.minus(columnsOf(main), columnsOf(pair))));
  }

  /** Whether the target may owe its link with a feature's residual to a table. */
  private boolean misleads(Variable first, Variable second, float[] residual, double worth) {
    Table own = Table.of(first, second, residual, worth);
    double least = LEANS * Math.sqrt(own.between(own) * (1 - own.share()));
    return own.share() > BLIND
        || rests.stream()
            .anyMatch(rest -> Math.abs(own.between(Table.of(first, second, rest, worth))) > least);
  }

  private static int[] columnsOf(List<Variable> variables) {
    return Indices.union(variables.stream().map(one -> one.columns).toArray(int[][]::new));
  }

  private Stream<Variable> variables(int[] columns, Neighbours.Request request) {
    return Arrays.stream(Indices.minus(columns, request.barred()))
        .mapToObj(j -> known.computeIfAbsent(features.columns().get(j).name(), name -> variable(j)))
        .distinct();
  }

  private Variable variable(int column) {
    List<Column> all = features.columns();
    int n = features.rows();
    int[] codes = new int[n];
    if (all.get(column).kind() != Column.Kind.LEVEL) {
      int bins = (int) Math.max(2, Math.min(MOST_BINS, Math.sqrt((double) n / ROWS_EACH)));
      float[] uniform = ranks.uniform(column);
      Arrays.setAll(codes, i -> Math.min(bins - 1, (int) ((uniform[i] + 1) / 2 * bins)));
      return new Variable(new int[] {column}, codes, bins);
    }
    int[] levels = Indices.where(all.size(), j -> all.get(j).name().equals(all.get(column).name()));
    for (int level = 0; level < levels.length; level++) {
      float[] on = features.store().column(levels[level]);
      for (int i = 0; i < n; i++) {
        codes[i] = on[i] > 0 ? level + 1 : codes[i];
      }
    }
    return new Variable(levels, codes, levels.length + 1);
  }
}
