package io.eknockoff.simulate;

import io.eknockoff.EKnockoff;
import io.eknockoff.Evidence;
import io.eknockoff.control.ErrorRate;
import io.eknockoff.data.Features;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Run;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.List;

/** What some settings reach on a table's own features, with planted responses. */
@Internal
public record Calibration(
    EKnockoff settings, Features features, int signals, double strength, Likeness likeness) {
  private static final int BATCH = 5; // share one seed: the features' work is saved, yet seeds vary

  /** What the selected features reach, and what the sets do. */
  public record Measured(Outcomes features, Outcomes sets) {
    /** Whether both keep the rate. */
    public boolean holds() {
      return features.holds() && sets.holds();
    }
  }

  /** Plants, selects and counts, so many times. */
  public Measured measure(Response response, ErrorRate rate, int runs) {
    Run run = settings.run();
    Likeness known = likeness.on(features, run);
    Measured outcomes = new Measured(new Outcomes(rate), Outcomes.ofSets(rate));
    for (int from = 0; from < runs; from += BATCH) {
      run.progress("Planting " + Text.label(response), from, runs);
      List<Planted> planted = new ArrayList<>();
      for (int r = from; r < Math.min(runs, from + BATCH); r++) {
        long seed = run.child(response.name(), r).seed();
        planted.add(known.plant(response, features, signals, strength, seed));
      }
      List<Evidence> found =
          settings
              .withSeed(run.child("batch", from).seed())
              .withListener((stage, done, total) -> {})
              .analyze(features, planted.stream().map(one -> one.data().target()).toList());
      for (int r = 0; r < planted.size(); r++) {
        outcomes.features.add(found.get(r), planted.get(r));
        outcomes.sets.add(found.get(r), planted.get(r));
      }
    }
    return outcomes;
  }
}
