package io.eknockoff.knockoff;

import io.eknockoff.data.Column;
import io.eknockoff.data.Rows;
import io.eknockoff.data.Unit;
import io.eknockoff.importance.Replacer;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.tensor.Dense;
import io.eknockoff.tensor.Scope;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Draws from the caller's feature model, which never sees the values that it replaces. */
@Internal
public record CallersDraws(FeatureModel model, List<Column> columns, List<Unit> units, long seed)
    implements Replacer {
  @Override
  public int draws() {
    return ConditionalDraws.USUAL;
  }

  @Override
  public long floatsPerRow() {
    return 4L * columns.size() + 3L * draws() * units.size();
  }

  @Override
  public INDArray draw(Rows rows, Scope scope) {
    int[] all = Unit.columnsOf(units);
    double[][] table =
        Dense.transpose(
            IntStream.range(0, columns.size())
                .mapToObj(j -> columns.get(j).restore(rows.column(j)))
                .toArray(double[][]::new));
    double[][] drawn = new double[draws() * all.length][rows.size()];
    for (int i = 0; i < table.length; i++) {
      Run.checkInterrupt();
      double[] row = table[i].clone();
      int first = 0;
      for (Unit unit : units) {
        int[] own = unit.columns();
        SplittableRandom random =
            new SplittableRandom(Run.mix(Run.mix(seed, own[0]), rows.ids()[i]));
        for (int j : own) {
          row[j] = Double.NaN;
        }
        for (int draw = 0; draw < draws(); draw++) {
          double[] values = model.draw(own.clone(), row, random);
          if (values.length != own.length || !Arrays.stream(values).allMatch(Double::isFinite)) {
            throw new InputException(
                "The feature model must give %s for '%s', but gave %s.",
                Text.count(own.length, "finite number"), unit.name(), Arrays.toString(values));
          }
          for (int c = 0; c < own.length; c++) {
            drawn[draw * all.length + first + c][i] = values[c];
          }
        }
        for (int j : own) {
          row[j] = table[i][j];
        }
        first += own.length;
      }
    }
    return scope.of(
        IntStream.range(0, drawn.length)
            .mapToObj(r -> columns.get(all[r % all.length]).standardise(drawn[r]))
            .toArray(float[][]::new));
  }
}
