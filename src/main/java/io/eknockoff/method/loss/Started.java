package io.eknockoff.method.loss;

import io.eknockoff.method.Inference;
import java.util.Optional;
import java.util.function.Function;

/**
 * A test whose model is fitted.
 *
 * @param used the columns that the model uses
 * @param finish tests. If it is given columns, it tests them too, and its p-values hold without any
 *     condition on the fit.
 */
record Started(int[] used, Function<Optional<int[]>, Inference> finish) {}
