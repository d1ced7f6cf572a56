package io.eknockoff.io;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Collects the lines of a file that are no rows: comments, and lines that describe the columns. */
@Internal
public final class Margins {
  /** How Perseus starts such a line, as in #!{C:Group}; its first cell goes on with a value. */
  private static final Pattern TAGGED = Pattern.compile("(?s)#!\\{(?:\\w:)?([^}]*)}(.*)");

  /** A cell of GEO's characteristics, as in "age: 45". */
  private static final Pattern TRAIT = Pattern.compile("(?s)([^:]{1,100}):(.*)");

  private static final int LEAST_CELLS = 3; // with fewer, a line above the header is a title

  private final List<Metadata.Margin> all = new ArrayList<>();
  private final Map<String, List<String>> traits = new LinkedHashMap<>();
  private final BitSet describing = new BitSet();
  private int announced;
  private int below;
  private long comments;
  private long firstComment;

  Margins() {}

  /** Whether a line that starts with this cell can be a comment. */
  public static boolean isComment(String start) {
    return !start.isEmpty() && "#!^".indexOf(start.charAt(0)) >= 0 && !Missing.inText(start);
  }

  /** Counts the line of this number as a comment. */
  public void comment(long number) {
    firstComment = comments++ == 0 ? number : firstComment;
  }

  /** Says that so many columns after the first, and lines after the header, are descriptions. */
  public void announce(int columns, int lines) {
    describing.set(1, 1 + columns);
    announced = lines;
  }

  /** Takes a line above the header. Its first filled cell is its name. */
  public void above(List<String> cells) {
    int[] filled = Indices.where(cells.size(), j -> !cells.get(j).isEmpty());
    if (filled.length < LEAST_CELLS) {
      return;
    }
    String name = cells.get(filled[0]).replaceFirst("^(!Sample_|[#!])", "");
    List<String> values = new ArrayList<>(cells);
    values.set(filled[0], "");
    if (!name.startsWith("characteristics")
        || !values.stream().allMatch(cell -> cell.isEmpty() || TRAIT.matcher(cell).matches())) {
      all.add(new Metadata.Margin(name, values));
      return;
    }
    // A sample that lacks a trait has its later ones a line further up.
    for (int j = 0; j < values.size(); j++) {
      Matcher trait = TRAIT.matcher(values.get(j));
      if (trait.matches()) {
        List<String> own = traits.computeIfAbsent(trait.group(1).strip(), key -> new ArrayList<>());
        own.addAll(Collections.nCopies(Math.max(0, j + 1 - own.size()), ""));
        own.set(j, trait.group(2).strip());
      }
    }
  }

  /** Takes one of the first lines, with so many before it, if it is no row. */
  boolean takes(List<String> cells, int before) {
    Matcher tagged = TAGGED.matcher(cells.get(0));
    if (before > 0 && tagged.matches()) {
      List<String> values = new ArrayList<>(cells);
      values.set(0, tagged.group(2));
      if (tagged.group(1).equals("Type")) {
        IntStream.range(0, values.size())
            .filter(j -> !values.get(j).equals("E"))
            .forEach(describing::set);
      }
      all.add(new Metadata.Margin(tagged.group(1), values));
    } else if (before > 0 && below < announced) {
      all.add(new Metadata.Margin(cells.get(0), List.copyOf(cells)));
    } else {
      return false;
    }
    below++;
    return true;
  }

  List<String> notes() {
    List<String> notes = new ArrayList<>();
    if (comments > 0) {
      notes.add(
          comments == 1
              ? Text.format("Line %d is set aside as a comment.", firstComment)
              : Text.format(
                  "%d lines are set aside as comments, from line %d on.", comments, firstComment));
    }
    if (below > 0) {
      notes.add(
          Text.format(
              "Read as describing the columns: %s below the header.", Text.count(below, "line")));
    }
    return notes;
  }

  /** What they say of the columns of these names. */
  Metadata of(List<String> names) {
    List<Metadata.Margin> lines = new ArrayList<>();
    traits.forEach((name, cells) -> lines.add(new Metadata.Margin(name, cells)));
    lines.addAll(all);
    return new Metadata(Map.of(), lines, Descriptions.NONE, Map.of())
        .marking(
            describing.stream().filter(j -> j < names.size()).mapToObj(names::get).toList(),
            Metadata.Mark.DESCRIPTION);
  }
}
