package io.eknockoff.sets;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Draws the sparse linear models that could have made a response, each as often as its posterior
 * chance under a spike and slab, by Markov chain Monte Carlo with the weights integrated out.
 *
 * <p>The prior learns from the data how many columns matter and how much. That k columns matter has
 * chance 1 / ((k + 1)(k + 2)). A tail so heavy lets a crowd of small effects be seen as one, where
 * a sparser prior would credit their sum to a column between them. A weight is normal, with one of
 * a ladder of variances whose shares are Dirichlet. A sweep redraws terms' columns and variances
 * given the rest, and proposes a few births and deaths. The random numbers are fixed, so the result
 * depends on the inner products alone.
 */
@Internal
public final class SparseModels {

  private static final int CHAINS = 2; // each more costs a warm-up
  private static final int DRAWS = 500; // of a chain, so that a chance of 1 in 1000 shows
  private static final int LEAST_DRAWS = 100; // where the work runs out first
  private static final double WORK = 2e9; // multiplications of a chain, about a second
  private static final int SELDOM =
      4; // sweeps for each of a term's moves that hardly bear on the sets
  private static final int WARM_UP = 50; // sweeps from the greedy start
  private static final int PROPOSALS = 6; // of a birth or a death, in a sweep
  private static final double WEAKEST = 4; // an effect's mean squared z; a smaller one is noise
  private static final double RUNG = 4; // between variances, so that spreads double
  private static final double JEFFREYS = 0.5; // the Dirichlet's count for each rung

  private final SplittableRandom random;
  private final List<Tableau> tableaus;
  private final Vacancy vacancy;
  private final int population;
  private final int width;
  private final double[] ridges;
  private final int[] columns;
  private final int[] rungs;
  private int size;
  private double work;

  private SparseModels(
      List<Regression> problems, int population, int rows, double noise, int seed) {
    random = new SplittableRandom(seed);
    this.population = population;

    Regression first = problems.get(0);
    width = first.products().length;
    int most = Math.min(width, rows / 2); // a larger model fits anything
    tableaus = problems.stream().map(problem -> new Tableau(problem, most)).toList();
    vacancy = new Vacancy(tableaus, width, Double.isNaN(noise) ? 0 : rows);
    double square =
        IntStream.range(0, width).mapToDouble(j -> first.gram()[j][j]).max().orElseThrow();
    double strongest =
        Math.min(rows / Tableau.ROUNDING, first.squares() / (Double.isNaN(noise) ? 1 : noise));
    ridges =
        DoubleStream.iterate(
                WEAKEST, z2 -> z2 <= RUNG * Math.max(WEAKEST, strongest), z2 -> z2 * RUNG)
            .map(z2 -> square / z2)
            .toArray();
    columns = new int[most];
    rungs = new int[columns.length];
  }

  /**
   * The columns of each drawn model.
   *
   * @param problems one for each linear score, on the same columns
   * @param population how many columns those were picked from
   * @param rows the rows, less the controls
   * @param noise about the noise's variance, which sets the ladder's length; NaN if it is exactly 1
   */
  public static List<int[]> draw(
      List<Regression> problems, int population, int rows, double noise, Run run) {
    return run
        .map(CHAINS, seed -> new SparseModels(problems, population, rows, noise, seed).draws())
        .stream()
        .flatMap(List::stream)
        .toList();
  }

  private List<int[]> draws() {
    start();
    List<int[]> draws = new ArrayList<>();
    for (int sweep = -WARM_UP; sweep < (work < WORK ? DRAWS : LEAST_DRAWS); sweep++) {
      Run.checkInterrupt();
      sweep();
      if (sweep >= 0) {
        draws.add(Arrays.copyOf(columns, size));
      }
    }
    return draws;
  }

  /** Adds columns for as long as one more is likelier than not. */
  private void start() {
    for (int rung = ridges.length - 1; rung >= 0; rung--) {
      while (size < columns.length && open(-1, rung) + logBirthOdds(size) > 0) {
        add(vacancy.draw(random.nextDouble()), rung);
      }
    }
  }

  private void sweep() {
    for (int move = 0, moves = size; move < moves; move++) {
      int place = random.nextInt(size);
      boolean whole = random.nextInt(SELDOM) == 0;
      // The cheaper move keeps the variance, so whether it is made may depend on that.
      if (whole || rungs[place] > 0) {
        redraw(place, whole);
      }
    }
    for (int move = 0; move < PROPOSALS; move++) {
      boolean birth = random.nextBoolean();
      if (birth && size < columns.length) {
        int rung = drawRung(-1, any -> 0);
        if (Math.log(random.nextDouble()) < open(-1, rung) + logBirthOdds(size)) {
          add(vacancy.draw(random.nextDouble()), rung);
        }
      } else if (!birth && size > 0) {
        int place = random.nextInt(size);
        if (Math.log(random.nextDouble()) < -open(place, rungs[place]) - logBirthOdds(size - 1)) {
          remove(place);
        }
      }
    }
  }

  /** The prior odds of one more term, times the proposals' 1 / (k + 1). */
  private double logBirthOdds(int terms) {
    return Math.log((terms + 1.0) / (terms + 3) / (population - terms));
  }

  private void redraw(int place, boolean withVariance) {
    open(place, rungs[place]);
    int column = vacancy.draw(random.nextDouble());
    int rung =
        withVariance
            ? drawRung(place, other -> vacancy.logFactor(column, ridges[other]))
            : rungs[place];
    if (column != columns[place] || rung != rungs[place]) {
      remove(place);
      add(column, rung);
    }
  }

  private int drawRung(int place, IntToDoubleFunction logFactor) {
    double[] chances = new double[ridges.length];
    Arrays.fill(chances, JEFFREYS);
    for (int a = 0; a < size; a++) {
      chances[rungs[a]] += a == place ? 0 : 1;
    }
    // The largest of the logarithms plus Gumbel noise is a draw.
    int best = 0;
    for (int rung = 0; rung < chances.length; rung++) {
      chances[rung] =
          logFactor.applyAsDouble(rung) + Math.log(chances[rung] / random.nextExponential());
      best = chances[rung] > chances[best] ? rung : best;
    }
    return best;
  }

  private double open(int place, int rung) {
    return vacancy.open(place, ridges[rung], columns, size);
  }

  private void add(int column, int rung) {
    tableaus.forEach(tableau -> tableau.add(column, ridges[rung]));
    columns[size] = column;
    rungs[size++] = rung;
    work += 3.0 * size * width * tableaus.size();
  }

  private void remove(int place) {
    tableaus.forEach(tableau -> tableau.remove(place));
    size--;
    System.arraycopy(columns, place + 1, columns, place, size - place);
    System.arraycopy(rungs, place + 1, rungs, place, size - place);
  }
}
