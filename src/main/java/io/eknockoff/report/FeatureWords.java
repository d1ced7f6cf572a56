package io.eknockoff.report;

import io.eknockoff.io.Descriptions;
import io.eknockoff.io.Missing;
import io.eknockoff.runtime.Text;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** A few words that tell a reader which feature is meant, from what its file says of it. */
final class FeatureWords {
  private static final int MOST = 2; // descriptions; JSON and CSV have them all
  private static final int LONGEST = 60; // characters of each

  /** Headings, in the order in which they help. */
  private static final List<Pattern> HELPFUL =
      Stream.of(
              "(.*\\W)?(genes?|(gene|hugo|hgnc).?(names?|symbols?)|symbol|identifier)|.*_gene_symbol",
              "(metabolite|compound).?(name)?|.*description|label|taxonomy|annotation",
              ".*names?|fasta headers",
              "(row |average )?m/?z.*")
          .map(heading -> Pattern.compile(heading, Pattern.CASE_INSENSITIVE))
          .toList();

  private FeatureWords() {}

  static String of(Descriptions all, String feature) {
    Map<String, String> said = all.of(feature);
    if (said.keySet().equals(Set.of("CHROM", "POS", "REF", "ALT"))) {
      return Text.format("%s:%s %s>%s", said.values().toArray());
    }
    List<String> texts =
        HELPFUL.stream()
            .flatMap(heading -> said.keySet().stream().filter(heading.asMatchPredicate()))
            .map(said::get)
            .filter(text -> !text.equals(feature) && Missing.isText(text))
            .distinct()
            .toList();
    Stream<String> shown =
        texts.isEmpty()
            ? said.entrySet().stream()
                .filter(one -> Missing.isText(one.getValue()))
                .map(one -> one.getKey() + " " + one.getValue())
            : texts.stream();
    return shown
        .limit(MOST)
        .map(text -> StringUtils.abbreviate(text, LONGEST))
        .collect(Collectors.joining("; "));
  }
}
