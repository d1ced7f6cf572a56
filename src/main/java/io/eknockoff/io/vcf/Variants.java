package io.eknockoff.io.vcf;

import io.eknockoff.io.Descriptions;
import io.eknockoff.io.Layout;
import io.eknockoff.io.Loci;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;

/** The names and places of a VCF's columns, one for each alternate allele. */
final class Variants {
  private static final int NAMED = 24; // letters of an allele in a name; an insertion has thousands

  private final List<String> names = new ArrayList<>();
  private final List<String> references = new ArrayList<>();
  private final List<String> alternates = new ArrayList<>();
  private final Map<String, String> alleles = new HashMap<>();
  private final Loci.Builder places = new Loci.Builder();
  private int several;
  private int failed;

  /** After a column of this name. */
  Variants(String first) {
    names.add(first);
  }

  void add(
      String chromosome,
      String position,
      String id,
      String reference,
      List<String> others,
      String filter) {
    for (String other : others) {
      String own = StringUtils.left(other, NAMED);
      names.add(
          id.equals(".") || id.isEmpty()
              ? String.join(":", chromosome, position, StringUtils.left(reference, NAMED), own)
              : others.size() > 1 ? id + "_" + own : id);
      references.add(shared(reference));
      alternates.add(shared(other));
      places.add(chromosome, NumberUtils.toLong(position));
    }
    several += others.size() > 1 ? 1 : 0;
    failed += filter.equals("PASS") || filter.equals(".") ? 0 : 1;
  }

  private String shared(String allele) {
    return alleles.computeIfAbsent(StringUtils.abbreviate(allele, NAMED), key -> key);
  }

  int count() {
    return alternates.size();
  }

  /** Every column's name, the first too. */
  List<String> names(List<String> notes) {
    if (several > 0) {
      notes.add(
          Text.format(
              "Each alternate allele is a feature of its own, in %s with several.",
              Text.count(several, "variant")));
    }
    if (failed > 0) {
      notes.add(
          Text.format(
              "Kept although FILTER is not PASS: %s; bcftools view -f PASS,. leaves such out.",
              Text.count(failed, "variant")));
    }
    return Layout.distinct(names, notes);
  }

  Loci loci(List<String> distinct) {
    return places.build(distinct);
  }

  Descriptions descriptions(Loci loci) {
    return new Descriptions(
        List.of("CHROM", "POS", "REF", "ALT"),
        loci.names(),
        List.of(
            j -> loci.chromosomes().get(loci.chromosome()[j]),
            j -> Long.toString(loci.position()[j]),
            references::get,
            alternates::get));
  }
}
