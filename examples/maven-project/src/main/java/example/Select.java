package example;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Dataset;
import java.util.Random;

/** Selects from ten random features, of which the first two make the target. */
public final class Select {
  private Select() {}

  /** Prints the selection. */
  public static void main(String[] args) {
    Random random = new Random(1);
    double[][] rows = new double[300][];
    double[] y = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = random.doubles(10).toArray();
      y[i] = 5 * (rows[i][0] - rows[i][1]) + random.nextGaussian();
    }
    Evidence evidence = EKnockoff.withDefaults().analyze(Dataset.of(rows, y));
    System.out.println(evidence.select(ErrorRate.kFwer(1, 0.01)));
  }
}
