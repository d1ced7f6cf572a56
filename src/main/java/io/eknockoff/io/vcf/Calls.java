package io.eknockoff.io.vcf;

import ch.randelshofer.fastdoubleparser.JavaFloatParser;
import io.eknockoff.io.Lines;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Text;
import io.eknockoff.store.FileMatrix;
import io.eknockoff.store.GenotypeMatrix;
import io.eknockoff.store.Scratch;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.apache.commons.lang3.StringUtils;

/**
 * The copies of each alternate allele in each sample: from GT at two bits, or from DS as floats. A
 * haploid call counts twice, as in PLINK, and one that is partly missing is missing.
 */
final class Calls {
  private static final int ABSENT = -1; // an allele that is not called
  private static final int NO_FIELD = -1;
  private static final int MOST_ALLELES = 1000; // of a variant; the longest repeats have hundreds
  private static final float SLACK = 0.01f; // by which a rounded dosage may pass 2

  /** PLINK's two-bit codes for no, one and two copies, and for a missing call. */
  private static final int[] CODES = {3, 2, 0, 1};

  private final List<String> samples;
  private final boolean dosages;
  private final String source;
  private final Scratch file = new Scratch();
  private final int[] firsts;
  private final int[] seconds;
  private final BitSet haploid = new BitSet();
  private final int[] starts;
  private final byte[] packed;
  private final float[] values;
  private long line;
  private int width;
  private int withHaploid;
  private long withoutDosages;

  Calls(List<String> samples, boolean dosages, String source) {
    this.samples = samples;
    this.dosages = dosages;
    this.source = source;
    firsts = new int[samples.size()];
    seconds = new int[firsts.length];
    starts = new int[firsts.length + 1];
    packed = new byte[(firsts.length + 3) / 4];
    values = new float[dosages ? firsts.length : 0];
  }

  /** The first place of a character in {@code text[from, to)}, or {@code to}. */
  static int find(char[] text, int from, int to, char wanted) {
    int at = from;
    while (at < to && text[at] != wanted) {
      at++;
    }
    return at;
  }

  /** Adds a line's calls, which start at a place in it, for so many alternate alleles. */
  void add(Lines lines, int from, String format, int alleles) {
    line = lines.number();
    List<String> fields = List.of(format.split(":", -1));
    int genotype = fields.indexOf("GT");
    int dosage = dosages ? fields.indexOf("DS") : NO_FIELD;
    if (genotype == NO_FIELD && dosage == NO_FIELD) {
      throw new InputException(
          "Line %d of %s has no %s.",
          line,
          source,
          fields.contains("DS")
              ? "GT; --vcf-field DS reads its dosages"
              : "GT or DS, which are the calls that can be read");
    }
    if (alleles > MOST_ALLELES) {
      throw new InputException(
          "Line %d of %s has more than %,d alternate alleles.", line, source, MOST_ALLELES);
    }
    char[] text = lines.buffer();
    int to = lines.to();
    while (to > from && text[to - 1] <= ' ') {
      to--;
    }
    int count = split(text, from, to, starts);
    if (count != samples.size()) {
      throw new InputException(
          "Line %d of %s has %s but the header names %s.",
          line, source, Text.count(count, "call"), Text.count(samples.size(), "sample"));
    }
    haploid.clear();
    if (genotype != NO_FIELD) {
      genotypes(text, genotype, alleles);
    }
    withHaploid += haploid.isEmpty() ? 0 : 1;

    for (int allele = 1; allele <= alleles; allele++) {
      if (dosages) {
        dosages(text, dosage, genotype != NO_FIELD, allele);
        file.append(values);
      } else {
        pack(allele);
        file.append(ByteBuffer.wrap(packed));
      }
    }
    width += alleles;
  }

  /** Notes where the calls start, as far as there is room, and counts them. */
  private static int split(char[] text, int from, int to, int[] starts) {
    int count = 1;
    starts[0] = from;
    for (int at = from; at < to; at++) {
      if (text[at] == '\t') {
        starts[Math.min(count++, starts.length - 1)] = at + 1;
      }
    }
    starts[starts.length - 1] = to + 1;
    return count;
  }

  /** Where the part of this number starts; the end if a call stops before it, as it may. */
  private static int part(char[] text, int from, int to, char separator, int number) {
    int at = from;
    for (int passed = 0; passed < number; passed++) {
      at = Math.min(to, find(text, at, to, separator) + 1);
    }
    return at;
  }

  private void genotypes(char[] text, int field, int alleles) {
    for (int i = 0; i < firsts.length; i++) {
      int from = part(text, starts[i], starts[i + 1] - 1, ':', field);
      int to = find(text, from, starts[i + 1] - 1, ':');
      if (to - from == 3
          && isSeparator(text[from + 1])
          && (char) (text[from] - '0') <= Math.min(9, alleles)
          && (char) (text[from + 2] - '0') <= Math.min(9, alleles)) {
        firsts[i] = text[from] - '0';
        seconds[i] = text[from + 2] - '0';
      } else {
        unusual(text, from, to, i, alleles);
      }
    }
  }

  private static boolean isSeparator(char c) {
    return c == '/' || c == '|';
  }

  private void unusual(char[] text, int from, int to, int sample, int alleles) {
    // Since version 4.4 a call may start with its phase.
    int at = from < to && isSeparator(text[from]) ? from + 1 : from;
    int count = 0;
    firsts[sample] = ABSENT;
    while (at <= to && from < to) {
      int start = at;
      int allele = 0;
      while (at < to && (char) (text[at] - '0') <= 9 && allele <= alleles) {
        allele = 10 * allele + text[at++] - '0';
      }
      if (at == start && at < to && text[at] == '.') {
        allele = ABSENT;
        at++;
      }
      if (at == start || allele > alleles || (at < to && !isSeparator(text[at]))) {
        throw refusal(sample, "is no genotype of that variant's alleles", text, from, to);
      }
      if (count == 2) {
        throw refusal(
            sample, "has more than two alleles; give polyploid dosages as a table", text, from, to);
      }
      (count++ == 0 ? firsts : seconds)[sample] = allele;
      at++;
    }
    if (count < 2) {
      seconds[sample] = firsts[sample];
      haploid.set(sample, firsts[sample] != ABSENT);
    }
  }

  private InputException refusal(int sample, String why, char[] text, int from, int to) {
    return new InputException(
        "In line %d of %s, '%s' for sample '%s' %s.",
        line,
        source,
        StringUtils.abbreviate(new String(text, from, to - from), 20),
        samples.get(sample),
        why);
  }

  /** 0, 1 or 2; or 3 for a missing call. */
  private int copies(int sample, int allele) {
    return (firsts[sample] | seconds[sample]) < 0
        ? 3
        : (firsts[sample] == allele ? 1 : 0) + (seconds[sample] == allele ? 1 : 0);
  }

  private void pack(int allele) {
    Arrays.fill(packed, (byte) 0);
    for (int i = 0; i < firsts.length; i++) {
      packed[i / 4] = (byte) (packed[i / 4] | CODES[copies(i, allele)] << i % 4 * 2);
    }
  }

  /** A sample without a dosage has its genotype's, as PLINK writes none that are whole. */
  private void dosages(char[] text, int field, boolean called, int allele) {
    for (int i = 0; i < values.length; i++) {
      int end = starts[i + 1] - 1;
      int start = field == NO_FIELD ? end : part(text, starts[i], end, ':', field);
      end = find(text, start, end, ':');
      int from = part(text, start, end, ',', allele - 1);
      int to = find(text, from, end, ',');
      if (from < to && (to - from > 1 || text[from] != '.')) {
        values[i] = dosage(text, from, to, i);
      } else {
        values[i] = called && copies(i, allele) < 3 ? copies(i, allele) : Float.NaN;
        withoutDosages += Float.isNaN(values[i]) ? 0 : 1;
      }
    }
  }

  private float dosage(char[] text, int from, int to, int sample) {
    float value;
    try {
      value = JavaFloatParser.parseFloat(text, from, to - from);
    } catch (NumberFormatException e) {
      value = -1;
    }
    if (value < 0 || value > 2 + SLACK) {
      throw refusal(sample, "is no dosage from 0 to 2", text, from, to);
    }
    return haploid.get(sample) && value <= 1 + SLACK ? 2 * value : value;
  }

  /** How the calls were counted, given whether the user has a choice that was not made. */
  List<String> notes(boolean choice) {
    List<String> notes = new ArrayList<>();
    notes.add(
        !dosages
            ? "Each variant counts its alternate allele, by GT."
            : Text.format(
                "Each variant counts its alternate allele, by the dosages DS%s%s.",
                withoutDosages > 0
                    ? ", or by GT in " + Text.count(withoutDosages, "call") + " without one"
                    : "",
                choice ? "; --vcf-field GT uses the hard calls" : ""));
    if (withHaploid > 0) {
      notes.add(
          Text.format(
              "A haploid call counts twice, as in PLINK: in %s.",
              Text.count(withHaploid, "variant")));
    }
    return notes;
  }

  /** All that were added. */
  FileMatrix matrix() {
    return dosages
        ? file.columns(firsts.length)
        : new GenotypeMatrix(
            file.lines(packed.length, ByteOrder.LITTLE_ENDIAN), firsts.length, width);
  }
}
