package io.eknockoff.prepare;

import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Text;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The columns whose names hold a target file's identifiers. Pipelines put a path or a quantity
 * around them, as in "bam/A1.sorted.bam" or "LFQ intensity A1".
 *
 * @param ids each column's
 */
record SampleNames(int[] columns, List<String> ids, List<String> notes) {
  private static final int MOST_PARTS = 40; // of a name, between punctuation; a long path has 20
  private static final Pattern PART = Pattern.compile("[\\p{L}\\p{N}]+");
  private static final Pattern DIGITS = Pattern.compile("\\d+");
  private static final String ALONE = "\0"; // stands for the identifier in a pattern

  /** Numbers that are no identifier: a column's, as in "[2]", and Illumina's index and lane. */
  private static final Pattern COUNTS =
      Pattern.compile("^#? ?\\[\\d+]|(?<=.)_S\\d+(?=_L\\d{3}|_R[12])");

  /** For the first list of identifiers that matches well; empty if none matches. */
  static Optional<SampleNames> of(
      List<String> header, int[] offered, List<List<String>> candidates) {
    List<Map<String, Map<String, Integer>>> all =
        candidates.stream().map(ids -> patterns(header, offered, ids)).toList();
    int most = all.stream().mapToInt(SampleNames::largest).max().orElse(0);
    // A part of a name or two may be an identifier by chance.
    return all.stream()
        .filter(
            one ->
                most > 0 && 2 * largest(one) > most && (one.containsKey(ALONE) || largest(one) > 2))
        .findFirst()
        .map(patterns -> chosen(header, patterns));
  }

  private static int largest(Map<String, Map<String, Integer>> patterns) {
    return patterns.values().stream().mapToInt(Map::size).max().orElse(0);
  }

  /** For each pattern around an identifier, the column of every identifier that stands in it. */
  private static Map<String, Map<String, Integer>> patterns(
      List<String> header, int[] offered, List<String> ids) {
    Set<String> exact = Set.copyOf(ids);
    Map<String, String> loose = new HashMap<>();
    List<String> comparable = Identifiers.comparable(ids);
    IntStream.range(0, ids.size()).forEach(i -> loose.put(comparable.get(i), ids.get(i)));
    UnaryOperator<String> find =
        text -> exact.contains(text) ? text : loose.getOrDefault(Identifiers.loose(text), "");
    Map<String, Map<String, Integer>> patterns = new LinkedHashMap<>();
    Set<String> clashing = new HashSet<>();
    for (int j : offered) {
      String name = header.get(j);
      if (!find.apply(name).isEmpty()) {
        // A name that has its exact match has no other.
        patterns
            .computeIfAbsent(ALONE, key -> new HashMap<>())
            .merge(find.apply(name), j, (first, later) -> exact.contains(name) ? later : first);
        continue;
      }
      String bare = COUNTS.matcher(name).replaceAll("*");
      List<MatchResult> parts = PART.matcher(bare).results().limit(MOST_PARTS).toList();
      for (int a = 0; a < parts.size(); a++) {
        for (MatchResult last : parts.subList(a, parts.size())) {
          String id = find.apply(bare.substring(parts.get(a).start(), last.end()));
          // The lanes and runs around it have numbers of their own.
          String pattern =
              DIGITS
                  .matcher(
                      bare.substring(0, parts.get(a).start()) + ALONE + bare.substring(last.end()))
                  .replaceAll("*");
          if (!id.isEmpty()
              && patterns.computeIfAbsent(pattern, key -> new HashMap<>()).put(id, j) != null) {
            clashing.add(pattern);
          }
        }
      }
    }
    patterns.keySet().removeAll(clashing);
    return patterns;
  }

  private static SampleNames chosen(
      List<String> header, Map<String, Map<String, Integer>> patterns) {
    int most = largest(patterns);
    List<String> good =
        patterns.keySet().stream()
            .filter(one -> 2 * patterns.getOrDefault(one, Map.of()).size() > most)
            .toList();
    if (!good.contains(ALONE) && good.stream().map(patterns::get).distinct().count() > 1) {
      List<String> shown = good.stream().map(one -> one.replace(ALONE, "*")).distinct().toList();
      throw good.stream()
                  .map(one -> Set.copyOf(patterns.getOrDefault(one, Map.of()).values()))
                  .distinct()
                  .count()
              == 1
          ? new InputException(
              "Names like '%s' hold more than one of the target file's identifiers; list the columns' whole names there.",
              shown.get(0))
          : new InputException(
              "Each sample has several columns: %s; choose one kind, as with --samples %s.",
              Text.list(shown.stream().map(one -> "'" + one + "'").toList(), MOST_PARTS),
              Text.quoted(
                  shown.stream()
                      .filter(one -> one.matches("(?i).*lfq.*"))
                      .findFirst()
                      .orElse(shown.get(0))));
    }
    String pattern = good.contains(ALONE) ? ALONE : good.get(0);
    SortedMap<Integer, String> ids = new TreeMap<>();
    patterns.getOrDefault(pattern, Map.of()).forEach((id, column) -> ids.put(column, id));
    return new SampleNames(
        ids.keySet().stream().mapToInt(j -> j).toArray(),
        List.copyOf(ids.values()),
        ids.entrySet().stream()
            .filter(one -> !header.get(one.getKey()).equals(one.getValue()))
            .limit(1)
            .map(
                one ->
                    Text.format(
                        "Columns such as '%s' are taken for the samples such as '%s'.",
                        header.get(one.getKey()), one.getValue()))
            .toList());
  }
}
