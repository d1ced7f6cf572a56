package io.eknockoff.regression;

import io.eknockoff.runtime.Internal;
import io.eknockoff.tensor.Broadcasts;
import io.eknockoff.tensor.Scope;
import io.eknockoff.tensor.Tensors;
import io.eknockoff.tensor.Vectors;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntBinaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.ndarray.INDArray;

/** {@link Term#values} for many terms at once, on the backend. */
@Internal
public final class TermTensors {
  private TermTensors() {}

  /**
   * The values of some terms, a row each. Those with the most factors must come first.
   *
   * @param row of {@code x} that holds a column, for the term at a place in the list
   */
  public static INDArray values(List<Term> terms, INDArray x, IntBinaryOperator row, Scope scope) {
    INDArray products = factors(terms, 0, x, row, scope);
    for (int factor = 1; factor < terms.get(0).factors().size(); factor++) {
      try (Scope step = new Scope()) {
        INDArray next = factors(terms, factor, x, row, step);
        Tensors.rows(products, 0, next.size(0)).muli(next);
      }
    }
    return products;
  }

  /** One factor of each of the leading terms that have so many. */
  private static INDArray factors(
      List<Term> terms, int factor, INDArray x, IntBinaryOperator row, Scope scope) {
    List<Ramp> ramps =
        terms.stream()
            .map(Term::factors)
            .takeWhile(factors -> factors.size() > factor)
            .map(factors -> factors.get(factor))
            .toList();
    int[] rows =
        IntStream.range(0, ramps.size())
            .map(a -> row.applyAsInt(a, ramps.get(a).column()))
            .toArray();
    Function<ToDoubleFunction<Ramp>, INDArray> each =
        part -> scope.column(Vectors.floats(ramps.stream().mapToDouble(part).toArray()));
    INDArray values = scope.pull(x, rows);
    Broadcasts.AT_LEAST.eachColumn(values, each.apply(Ramp::low));
    Broadcasts.AT_MOST.eachColumn(values, each.apply(Ramp::high));
    Broadcasts.SUBTRACT.eachColumn(values, each.apply(Ramp::origin));
    return Broadcasts.MULTIPLY.eachColumn(values, each.apply(Ramp::scale));
  }
}
