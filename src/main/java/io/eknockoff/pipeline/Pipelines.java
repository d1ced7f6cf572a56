package io.eknockoff.pipeline;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.Selection;
import io.eknockoff.data.Dataset;
import io.eknockoff.data.Split;
import io.eknockoff.data.Target;
import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Require;
import io.eknockoff.tensor.Scope;
import java.util.Arrays;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.api.DataSet;
import org.nd4j.linalg.dataset.api.DataSetPreProcessor;
import org.nd4j.linalg.dataset.api.iterator.DataSetIterator;

/**
 * Between DL4J's data types and ours.
 *
 * <p>Features are a matrix with a row for each example, named by the data set's column names or x1,
 * x2, ... Labels are one column, read as {@link Target#of} does, or one-hot classes.
 */
public final class Pipelines {
  private Pipelines() {}

  /** A copy of a DL4J data set, ready to analyse. */
  public static Dataset dataset(DataSet data) {
    return Portion.of(data).dataset();
  }

  /**
   * Analyses a stream in memory that does not grow with its rows. The models are fitted on a sample
   * and every other row is scored; a trained model is scored on the sample too. A stream that ends
   * within the sample is analysed like any data set. The iterator must give each row once, and the
   * same rows after a reset.
   *
   * @param sampleRows the rows to hold. If the iterator can be reset they are drawn at random, in a
   *     pass of their own; otherwise they are the first, so shuffle beforehand
   */
  public static Evidence analyze(EKnockoff settings, DataSetIterator rows, int sampleRows) {
    Require.atLeast("The sample's rows", sampleRows, Split.LEAST_ROWS);
    try (Source source = new Source(rows)) {
      return new Streaming(settings, source, sampleRows).analyze();
    }
  }

  /** A preprocessor that keeps the selected columns of each data set. */
  public static DataSetPreProcessor keeping(Selection selection) {
    return keeping(selection, selection.columns());
  }

  /** A preprocessor that keeps the lead of each set. */
  public static DataSetPreProcessor keepingLeads(Selection selection) {
    return keeping(selection, selection.leadColumns());
  }

  /** A preprocessor that keeps every member of every set. */
  public static DataSetPreProcessor keepingMembers(Selection selection) {
    return keeping(selection, selection.memberColumns());
  }

  private static DataSetPreProcessor keeping(Selection selection, int[] columns) {
    if (columns.length == 0) {
      throw new InputException("Nothing is selected, so no column would be left.");
    }
    return new KeepColumns(columns, selection.evidence().parts().columns().size());
  }

  private record KeepColumns(int[] columns, int width) implements DataSetPreProcessor {
    @Override
    public void preProcess(DataSet data) {
      INDArray features = data.getFeatures();
      if (features.rank() == 2 && features.size(1) == width) {
        // The scope stays open: the copy is the caller's, and goes to the garbage collector.
        data.setFeatures(new Scope().pullColumns(features, columns));
        List<String> names = data.getColumnNames();
        if (names != null && names.size() == width) {
          data.setColumnNames(Indices.take(names, columns));
        }
      } else if (features.rank() != 2 || features.size(1) != columns.length) {
        // Some iterators serve the same data set again, which has then been through here already.
        throw new InputException(
            "The selection was made on %d columns, but these features have shape %s.",
            width, Arrays.toString(features.shape()));
      }
    }
  }
}
