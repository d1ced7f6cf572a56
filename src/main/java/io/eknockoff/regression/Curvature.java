package io.eknockoff.regression;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.store.ColumnStore;
import io.eknockoff.tensor.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * What a linear model misses of a target: a bend along its own index, and the terms of a {@link
 * TermSearch}. Left in the residual, these would be credited to any feature that is curved alike.
 *
 * @param columns the model's columns, or its strongest if there are too few rows for all
 * @param index the weights of a refined index, one for each column; empty unless it is bent
 * @param bent whether the target is a curve of the index
 * @param complete whether the search ended by itself, and not at a limit
 */
@Internal
public record Curvature(
    int[] columns, double[] index, boolean bent, List<Term> terms, boolean complete) {
  /** The lines and terms whose effects are measured. */
  public static final int PARTS = 32;

  private static final int FINE_ROWS = 200; // with fewer, the outer hinges rest on under four rows
  private static final int LIKELY = 24; // strongest columns, whose products are tried in all shapes
  private static final double MOSTLY_BEND = 4; // times the line's share: an index found by chance

  /**
   * Searches beside one score of a linear fit.
   *
   * @param hints further columns that are likely to matter
   * @param link whether a bend of the index may explain what terms otherwise would
   */
  public static Curvature find(
      CurveScreen screen,
      WorkingResponse all,
      int[] used,
      double[] weights,
      int[] hints,
      boolean link,
      Run run) {
    WorkingResponse fit = all.on(screen);
    int n = fit.score().length;
    float[] sizes = Vectors.abs(Vectors.floats(weights));
    int[] strongest = Indices.largest(sizes, n / Neighbours.ROWS_EACH, 0);
    int[] columns = Indices.take(used, strongest);
    List<float[]> linear = List.of(screen.sample().columns(columns));
    List<float[]> base = base(linear, fit.score());
    double bend = link && columns.length > 0 ? bend(base, List.of(), fit) : 0;
    double[] index = {};
    if (bend > 0
        && fit.linear()
        && Indices.largest(sizes, sizes.length, 0).length == columns.length) {
      index = Link.refined(linear, Indices.take(weights, strongest), fit.response(), fit::weigh);
    }
    // A bend that one column's curve explains, or that dwarfs the line, is left to the terms.
    float[] line = fit.weigh(Vectors.centre(fit.score().clone()));
    if (bend > 0
        && bend < MOSTLY_BEND * Vectors.dot(line, line)
        && bend(base, hinges(linear.get(0), Term.FINE), fit) > 0) {
      base.addAll(
          hinges(index.length > 0 ? Vectors.combine(index, linear) : fit.score(), knots(n)));
    }
    TermSearch.Result found =
        new TermSearch(
                screen,
                base,
                fit.residual(),
                fit.metric(),
                fit.linear() ? 0 : 1,
                fit.residual().length)
            .everywhere(Indices.union(hints, Indices.first(columns, LIKELY)), run);
    return new Curvature(columns, index, bend > 0 && fit.linear(), found.terms(), found.complete());
  }

  /** A constant, the columns, and the score, which stands for any weaker columns. */
  private static List<float[]> base(List<float[]> linear, float[] score) {
    List<float[]> base = new ArrayList<>(List.of(Vectors.ones(score.length)));
    base.addAll(linear);
    base.add(score);
    return base;
  }

  /** Whether anything was found. */
  public boolean isPresent() {
    return bent || !terms.isEmpty();
  }

  private static List<Double> knots(int rows) {
    return rows < FINE_ROWS ? Link.KNOTS : Term.FINE;
  }

  private static List<float[]> hinges(float[] index, List<Double> knots) {
    return Term.values(Term.hinges(Term.INDEX, index, knots), j -> index);
  }

  /** What hinges of the score take from the sum of squares; 0 if chance could do that. */
  private static double bend(List<float[]> base, List<float[]> more, WorkingResponse fit) {
    List<float[]> vectors =
        Stream.of(base, more, hinges(fit.score(), Link.KNOTS), List.of(fit.residual()))
            .flatMap(List::stream)
            .map(fit::weigh)
            .toList();
    ForwardSelection hinged = new ForwardSelection(vectors, base.size() + more.size());
    double before = hinged.rss();
    int n = fit.score().length;
    hinged.grow(n, 0, 0, Link.KNOTS.size());
    double gain = before - hinged.rss();
    return gain * (n - vectors.size()) > Link.BENT * hinged.rss() ? gain : 0;
  }

  /** Whether the index has a bend that the terms do not explain. */
  public boolean bendsBeyondTerms(ColumnStore x, WorkingResponse fit) {
    return bent
        && bend(base(List.of(x.columns(columns)), fit.score()), Term.values(terms, x::column), fit)
            > 0;
  }

  /** The columns that its terms and its own index are made of. */
  public int[] inputs() {
    return Indices.union(Term.columnsOf(terms), index.length > 0 ? columns : new int[0]);
  }

  /** The same with only the terms that involve some columns. */
  public Curvature involving(int[] some) {
    return with(terms.stream().filter(term -> term.involves(some)).toList());
  }

  /** The same with only the terms that are made of some columns. */
  Curvature within(int[] some) {
    return with(terms.stream().filter(t -> Indices.minus(t.columns(), some).length == 0).toList());
  }

  private Curvature with(List<Term> others) {
    return new Curvature(columns, index, bent, others, complete);
  }

  /**
   * The curved controls for testing some columns. With few rows, the index is given a bend only if
   * it shows one.
   *
   * @param masked the table with those columns replaced by their conditional means
   * @param score the linear score of a fit without them
   */
  public List<float[]> controls(IntFunction<float[]> masked, float[] score) {
    List<Double> knots = bent || score.length >= FINE_ROWS ? knots(score.length) : List.of();
    return Stream.concat(
            hinges(index(masked, score), knots).stream(), Term.values(terms, masked).stream())
        .toList();
  }

  /**
   * The root of what each column's lines and terms explain, when the best are taken first. Their
   * weights would not do: those of close columns can be large and cancel.
   */
  public float[] effects(ColumnStore x, WorkingResponse fit) {
    Stream<Term> lines = Term.lines(Indices.first(columns, PARTS)).stream();
    List<Term> parts = Stream.concat(lines, terms.stream()).toList();
    List<float[]> vectors = new ArrayList<>(List.of(Vectors.ones(x.rows())));
    vectors.addAll(Term.values(parts, x::column));
    vectors.add(fit.response());
    ForwardSelection steps = new ForwardSelection(vectors.stream().map(fit::weigh).toList(), 1);
    float[] effects = new float[x.width()];
    for (int step = 0; step < PARTS; step++) {
      double before = steps.rss();
      for (int taken : steps.grow(x.rows(), 0, 0, 1)) {
        for (int j : parts.get(taken - 1).columns()) {
          effects[j] = (float) Math.sqrt(effects[j] * effects[j] + before - steps.rss());
        }
      }
    }
    return effects;
  }

  /** Everything that the target is regressed on: the linear model's parts and the curves. */
  public List<float[]> regressors(ColumnStore x, float[] score) {
    List<float[]> all = base(List.of(x.columns(columns)), score);
    all.addAll(isPresent() ? controls(x::column, score) : List.of());
    return all;
  }

  /** What those leave of a fit's residual, on the scale of the response. */
  public float[] rest(ColumnStore x, WorkingResponse fit) {
    return fit.gradient(left(regressors(x, fit.score()), fit));
  }

  /** What any regressors leave of a fit's residual, on the scale of the score. */
  public static float[] left(List<float[]> regressors, WorkingResponse fit) {
    return Vectors.minus(
        fit.residual(),
        Vectors.combine(weights(regressors, fit.residual(), fit::weigh), regressors));
  }

  /**
   * A fit's residual, less what the curves add to the fit. Whatever of that is straight in the
   * curves' own columns, or in a bent index, is left to a linear model. An index that is not bent
   * gets no hinges: between clusters of the score they are sums of the fit's columns, null ones
   * too.
   */
  public float[] straightened(ColumnStore x, WorkingResponse fit, UnaryOperator<float[]> weigh) {
    return lessCurves(x, fit, weigh, bendsBeyondTerms(x, fit));
  }

  /**
   * The same for a check that fits no linear model afterwards. It takes the index as bent, so that
   * what the fit's straight part made of the curves does not pass for an effect.
   */
  public float[] levelled(ColumnStore x, WorkingResponse fit, UnaryOperator<float[]> weigh) {
    return lessCurves(x, fit, weigh, isPresent());
  }

  private float[] lessCurves(
      ColumnStore x, WorkingResponse fit, UnaryOperator<float[]> weigh, boolean bends) {
    List<float[]> curves = bends ? controls(x::column, fit.score()) : Term.values(terms, x::column);
    if (curves.isEmpty()) {
      return fit.residual();
    }
    List<float[]> all = new ArrayList<>(curves);
    all.addAll(base(List.of(x.columns(columns)), fit.score()));
    float[] part =
        Vectors.combine(Arrays.copyOf(weights(all, fit.residual(), weigh), curves.size()), all);
    List<float[]> own =
        base(List.of(x.columns(Term.columnsOf(terms))), index(x::column, fit.score()));
    List<float[]> kept = bends ? own : own.subList(0, own.size() - 1);
    return Vectors.minus(
        fit.residual(), Vectors.minus(part, Vectors.combine(weights(kept, part, weigh), kept)));
  }

  private static double[] weights(
      List<float[]> regressors, float[] y, UnaryOperator<float[]> weigh) {
    List<float[]> vectors = Stream.concat(regressors.stream(), Stream.of(y)).map(weigh).toList();
    return new ForwardSelection(vectors, regressors.size()).weights();
  }

  private float[] index(IntFunction<float[]> x, float[] score) {
    return index.length == 0
        ? score
        : Vectors.combine(index, Arrays.stream(columns).mapToObj(x).toList());
  }

  /** The terms of several scores, each once. */
  public static List<Term> termsOf(List<Curvature> all) {
    return all.stream().flatMap(one -> one.terms.stream()).distinct().toList();
  }
}
