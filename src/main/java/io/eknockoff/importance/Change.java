package io.eknockoff.importance;

import io.eknockoff.data.Unit;
import io.eknockoff.runtime.Internal;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Several replacements, each of one unit, to be scored apart from each other.
 *
 * @param values the new standardised values: a row for each column of each unit, in order
 * @param steps the new values less the old
 */
@Internal
public record Change(List<Unit> units, INDArray values, INDArray steps) {}
