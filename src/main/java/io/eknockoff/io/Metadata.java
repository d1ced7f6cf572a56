package io.eknockoff.io;

import io.eknockoff.runtime.Internal;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What is known about a table's columns besides their cells.
 *
 * @param marks by the column's name
 * @param margins the lines above or below the header that describe the columns
 * @param levels for each category of a data frame, in which every word is a level, even "NA" or
 *     "7": their order, or nothing if the frame declares none
 */
@Internal
public record Metadata(
    Map<String, Mark> marks,
    List<Margin> margins,
    Descriptions descriptions,
    Map<String, List<String>> levels) {
  /** Nothing is known. */
  public static final Metadata NONE =
      new Metadata(Map.of(), List.of(), Descriptions.NONE, Map.of());

  /** A part that a column plays in its file. */
  public enum Mark {
    /** It names the rows. */
    IDENTIFIER,
    /** It describes the rows, and is no measurement. */
    DESCRIPTION,
    /** It is from one of PLINK's files, and has PLINK's codes for a missing value. */
    PLINK
  }

  /** A line with a text for each column, from the first on. */
  public record Margin(String name, List<String> cells) {
    /** Its text for a column. */
    public String cell(int column) {
      return column < cells.size() ? cells.get(column) : "";
    }
  }

  /** Whether a column has a mark. */
  public boolean has(String name, Mark mark) {
    return marks.get(name) == mark;
  }

  /** The same with a mark on some more columns. */
  public Metadata marking(Collection<String> names, Mark mark) {
    Map<String, Mark> all = new HashMap<>(marks);
    names.forEach(name -> all.put(name, mark));
    return new Metadata(all, margins, descriptions, levels);
  }

  /** The same with these descriptions. */
  public Metadata with(Descriptions said) {
    return new Metadata(marks, margins, said, levels);
  }
}
