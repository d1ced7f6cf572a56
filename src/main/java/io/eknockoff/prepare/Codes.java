package io.eknockoff.prepare;

import io.eknockoff.io.Missing;
import io.eknockoff.io.Numbers;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * What stands for a missing value in a column.
 *
 * @param added spellings beyond the usual ones
 * @param kept spellings that are values, whatever else says so
 * @param limits whether a word such as &lt;LOD is missing too, among numbers
 */
record Codes(Set<String> added, Set<String> kept, boolean limits) {
  /** Those that the user names, for any column but a feature. */
  static Codes of(Roles roles) {
    return new Codes(roles.missing(), roles.notMissing(), false);
  }

  /** The same for a feature. */
  Codes ofFeature() {
    return new Codes(added, kept, true);
  }

  Codes with(Set<String> more) {
    return more.isEmpty()
        ? this
        : new Codes(
            Stream.concat(added.stream(), more.stream()).collect(Collectors.toSet()), kept, limits);
  }

  /** The same, with some words as values unless the user has named them. */
  Codes keeping(List<String> words) {
    Stream<String> more = words.stream().filter(word -> !added.contains(word));
    return new Codes(added, Stream.concat(kept.stream(), more).collect(Collectors.toSet()), limits);
  }

  /** Those that are numbers, also as a float would hold them. */
  double[] numbers() {
    return added.stream()
        .filter(code -> !kept.contains(code) && Numbers.isNumber(code))
        .mapToDouble(Numbers::valueOf)
        .flatMap(code -> DoubleStream.of(code, (float) code))
        .distinct()
        .toArray();
  }

  boolean inText(String word) {
    return word.isEmpty()
        || (!kept.contains(word) && (Missing.inText(word) || added.contains(word)));
  }

  boolean amongNumbers(String word) {
    return inText(word) || (!kept.contains(word) && Missing.amongNumbers(word));
  }

  boolean isBeyondLimit(String word) {
    return limits && !kept.contains(word) && Missing.isBeyondLimit(word);
  }
}
