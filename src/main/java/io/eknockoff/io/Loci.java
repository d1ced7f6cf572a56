package io.eknockoff.io;

import io.eknockoff.runtime.Internal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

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
    List<String> names, List<String> chromosomes, int[] chromosome, long[] position) {
  /** Collects the variants in their order. */
  public static final class Builder {
    private final Map<String, Integer> chromosomes = new LinkedHashMap<>();
    private final IntStream.Builder chromosome = IntStream.builder();
    private final LongStream.Builder position = LongStream.builder();

    /** Adds one. */
    public void add(String on, long at) {
      chromosome.add(chromosomes.computeIfAbsent(on, name -> chromosomes.size()));
      position.add(Math.max(0, at));
    }

    /** The loci, under these names. */
    public Loci build(List<String> names) {
      return new Loci(
          names,
          List.copyOf(chromosomes.keySet()),
          chromosome.build().toArray(),
          position.build().toArray());
    }
  }
}
