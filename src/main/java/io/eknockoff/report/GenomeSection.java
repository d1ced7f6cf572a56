package io.eknockoff.report;

import io.eknockoff.FeatureEvidence;
import io.eknockoff.FeatureSet;
import io.eknockoff.io.Loci;
import io.eknockoff.report.Chart.Axis;
import io.eknockoff.runtime.NameIndex;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** The findings among genotypes by chromosome and position, as a plot and as a table. */
final class GenomeSection {
  private static final int MOST_POINTS = 2000; // of the tested variants; more only merge
  private static final int MOST_MEMBERS = 50; // of a set, which lie too close to tell apart
  private static final int MOST_NUMBERED = 40; // sets; more numbers would hide each other
  private static final double NARROWEST = 0.004; // of the genome, so that a chromosome shows

  private static final double HEADROOM = 1.08; // above the highest point, for its number

  private final Result result;
  private final Loci loci;
  private final NameIndex variants;
  private final LongSummaryStatistics[] spans;
  private final double[] starts;
  private final boolean pValues;

  private GenomeSection(Result result, Loci loci) {
    this.result = result;
    this.loci = loci;
    variants = new NameIndex(loci.names());
    pValues = result.selection().evidence().parts().method().hasPValues();
    spans =
        Stream.generate(LongSummaryStatistics::new)
            .limit(loci.chromosomes().size())
            .toArray(LongSummaryStatistics[]::new);
    for (int j = 0; j < loci.position().length; j++) {
      spans[loci.chromosome()[j]].accept(loci.position()[j]);
    }
    double genome = Math.max(1, Stream.of(spans).mapToDouble(GenomeSection::length).sum());
    starts = new double[spans.length + 1];
    for (int c = 0; c < spans.length; c++) {
      starts[c + 1] = starts[c] + Math.max(NARROWEST, length(spans[c]) / genome);
    }
  }

  private static double length(LongSummaryStatistics span) {
    return (double) span.getMax() - span.getMin();
  }

  /** Empty unless the file says where its variants lie. */
  static String of(Result result) {
    return result
        .loci()
        .filter(loci -> Arrays.stream(loci.position()).anyMatch(position -> position > 0))
        .map(loci -> new GenomeSection(result, loci))
        .map(
            section ->
                "<div class='desktop'>"
                    + section.plot(false)
                    + "</div><div class='phone'>"
                    + section.plot(true)
                    + "</div>"
                    + section.table()
                    + Html.aside(
                        "A variant counts the copies of one allele, which is the one that its effect is about: the first in a .bim file, and the alternate in a VCF."))
        .orElse("");
  }

  private double place(int variant) {
    int c = loci.chromosome()[variant];
    double along =
        length(spans[c]) > 0
            ? (loci.position()[variant] - spans[c].getMin()) / length(spans[c])
            : 0.5;
    return starts[c] + along * (starts[c + 1] - starts[c]);
  }

  /** The variants among some names; a sex or a covariate lies nowhere. */
  private int[] among(List<String> names) {
    return names.stream().mapToInt(variants::find).filter(j -> j >= 0).toArray();
  }

  private double height(FeatureSet set) {
    return pValues ? Charts.surprise(set.pValue().orElse(1)) : set.features().get(0).statistic();
  }

  private String plot(boolean phone) {
    List<FeatureSet> sets = result.selection().sets();
    List<FeatureEvidence> tested =
        result.ranked().stream().limit(phone ? MOST_POINTS / 4 : MOST_POINTS).toList();
    Axis up =
        Axis.around(
            pValues ? "-log10 p-value" : "statistic",
            DoubleStream.concat(
                    tested.stream().mapToDouble(one -> Charts.height(one, pValues)),
                    sets.stream().mapToDouble(this::height))
                .map(value -> HEADROOM * value));
    double end = starts[spans.length];
    Chart chart = Chart.wide(new Axis("chromosome", 0, end), up, phone);
    String capped =
        Charts.capped(
            chart,
            sets.stream().mapToDouble(this::height).toArray(),
            pValues ? Charts.TALLEST : Double.POSITIVE_INFINITY);
    double free = 0;
    for (int c = 0; c < spans.length; c++) {
      if (c % 2 == 1) {
        chart.stripe(starts[c], starts[c + 1]);
      }
      String name = loci.chromosomes().get(c);
      double middle = (starts[c] + starts[c + 1]) / 2;
      double half = end * chart.letter() * (Math.min(Chart.LETTERS / 2, name.length()) + 0.5) / 2;
      if (middle - half >= free) {
        chart.level(middle, name, 2);
        free = middle + half;
      }
    }
    for (FeatureEvidence feature : tested) {
      if (!result.selection().contains(feature.name())) {
        points(chart, feature.members(), 1, Charts.height(feature, pValues), false);
      }
    }
    for (int s = 0; s < sets.size(); s++) {
      FeatureSet set = sets.get(s);
      int[] drawn = points(chart, set.members(), MOST_MEMBERS, height(set), true);
      if (drawn.length > 0 && s < (phone ? MOST_NUMBERED / 4 : MOST_NUMBERED)) {
        chart.above(place(drawn[0]), height(set), Integer.toString(s + 1));
      }
    }
    return chart.figure(
        "Along the genome",
        (pValues ? "A height of 8 is a p-value of 1e-8, so higher is stronger. " : "")
            + "Filled points are the members of the numbered findings, each at its finding's height. Open points are the other variants that the model used, each tested given all others; so the neighbours of a finding do not rise with it, as they do in a scan of single variants."
            + capped);
  }

  private int[] points(Chart chart, List<String> names, int most, double height, boolean found) {
    int[] drawn = Arrays.stream(among(names)).limit(most).toArray();
    for (int j : drawn) {
      String chromosome = loci.chromosomes().get(loci.chromosome()[j]);
      chart.point(
          place(j),
          height,
          found,
          Text.format("%s at %s:%,d", loci.names().get(j), chromosome, loci.position()[j]));
    }
    return drawn;
  }

  private String table() {
    List<List<String>> rows =
        new ArrayList<>(
            List.of(
                List.of("finding", "likeliest variant", "variants", "chromosome and position")));
    List<FeatureSet> sets = result.selection().sets();
    for (int s = 0; s < sets.size(); s++) {
      int[] own = among(sets.get(s).members());
      if (own.length > 0) {
        rows.add(
            List.of(
                Integer.toString(s + 1),
                sets.get(s).lead(),
                Integer.toString(own.length),
                where(own)));
      }
    }
    return rows.size() == 1 ? "" : Html.table(rows, r -> "");
  }

  private String where(int[] some) {
    Map<String, LongSummaryStatistics> each = new LinkedHashMap<>();
    for (int j : some) {
      each.computeIfAbsent(
              loci.chromosomes().get(loci.chromosome()[j]), name -> new LongSummaryStatistics())
          .accept(loci.position()[j]);
    }
    return each.entrySet().stream()
        .map(
            one ->
                Text.format("%s: %,d", one.getKey(), one.getValue().getMin())
                    + (length(one.getValue()) > 0
                        ? Text.format(" to %,d", one.getValue().getMax())
                        : ""))
        .collect(Collectors.joining("; "));
  }
}
