package io.eknockoff.knockoff;

import io.eknockoff.data.Rows;
import io.eknockoff.data.Unit;
import io.eknockoff.importance.Replacer;
import io.eknockoff.importance.RowBlock;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.Column;
import io.eknockoff.tensor.Matrices;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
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
  public INDArray draw(RowBlock block) {
    Rows rows = block.rows();
    int[] all = Unit.columnsOf(units);
    double[][] table = Matrices.transpose(Column.restore(columns, rows.columns()));
    double[][] drawn = new double[draws() * all.length][rows.rows()];
    for (int i = 0; i < table.length; i++) {
      Run.checkInterrupt();
      double[] given = table[i];
      double[] row = given.clone();
      int first = 0;
      for (Unit unit : units) {
        int[] own = unit.columns();
        SplittableRandom random =
            new SplittableRandom(Run.mix(Run.mix(seed, own[0]), rows.ids()[i]));
        Arrays.stream(own).forEach(j -> row[j] = Double.NaN);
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
        Arrays.stream(own).forEach(j -> row[j] = given[j]);
        first += own.length;
      }
    }
    return block
        .scope()
        .of(
            Matrices.stack(
                drawn.length, r -> columns.get(all[r % all.length]).standardise(drawn[r])));
  }
}
