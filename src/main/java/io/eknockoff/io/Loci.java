package io.eknockoff.io;

import io.eknockoff.runtime.Internal;
import java.util.List;

/**
 * Where a file's variants lie on the genome.
 *
 * @param names the variants', as the table's columns have them
 * @param chromosomes their names, in the order in which they first appear
 * @param chromosome each variant's place among those
 * @param position each variant's base pair; 0 if the file does not say
 */
@Internal
public record Loci(
    List<String> names, List<String> chromosomes, int[] chromosome, long[] position) {}
