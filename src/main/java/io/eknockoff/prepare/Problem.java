package io.eknockoff.prepare;

import io.eknockoff.data.Features;
import io.eknockoff.data.Target;
import io.eknockoff.io.Descriptions;
import io.eknockoff.io.Loci;
import io.eknockoff.rows.RowDesign;
import io.eknockoff.runtime.Internal;
import java.util.List;
import java.util.Optional;

/**
 * Features with the targets that share their rows, and notes on how they were read.
 *
 * @param design of the rows, which every target has too
 * @param places each target's position among all that were asked for
 */
@Internal
public record Problem(
    Features features,
    List<Target> targets,
    RowDesign design,
    List<Integer> places,
    List<String> notes,
    Optional<Loci> loci,
    Descriptions descriptions,
    Particulars particulars) {}
