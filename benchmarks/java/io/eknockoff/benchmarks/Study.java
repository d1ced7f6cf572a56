package io.eknockoff.benchmarks;

import io.eknockoff.data.Dataset;
import io.eknockoff.data.Target;
import io.eknockoff.io.CsvOutput;
import io.eknockoff.io.WholeFile;
import io.eknockoff.rows.RowDesign;
import io.eknockoff.simulate.Planted;
import io.eknockoff.tensor.Vectors;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A planted data set whose target is more than one column.
 *
 * @param columns what a peer needs beside the features and the target's values, by name
 */
public record Study(Planted planted, Map<String, double[]> columns) {
  /** The same with a changed target. */
  public Study with(UnaryOperator<Target> change) {
    Dataset data = planted.data();
    return new Study(
        new Planted(Dataset.of(data.features(), change.apply(data.target())), planted.truth()),
        columns);
  }

  /** The same without its rows' design. */
  public Study undeclared() {
    return with(target -> target.with(target.family(), RowDesign.INDEPENDENT));
  }

  /** The features and the target. */
  public Dataset data() {
    return planted.data();
  }

  /** Writes it for a peer, with the target as column y. */
  public void write(Path table) {
    List<String> names = new ArrayList<>(data().features().names());
    List<double[]> values =
        new ArrayList<>(
            Stream.of(data().features().store().columns()).map(Vectors::doubles).toList());
    Map<String, double[]> more = new TreeMap<>(columns);
    more.put("y", data().target().values());
    names.addAll(more.keySet());
    values.addAll(more.values());
    WholeFile.write(table, out -> CsvOutput.numbers(out, names, values));
  }
}
