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
 */
@Internal
public record Metadata(Map<String, Mark> marks, List<Margin> margins, Descriptions descriptions) {
  /** Nothing is known. */
  public static final Metadata NONE = new Metadata(Map.of(), List.of(), Descriptions.NONE);

  /** A part that a column plays in its file. */
  public enum Mark {
    /** It names the rows. */
    IDENTIFIER,
    /** It describes the rows, and is no measurement. */
    DESCRIPTION,
    /** It is a category of a data frame, so each of its words is a level, even "NA" or "7". */
    LABELS,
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
    return new Metadata(all, margins, descriptions);
  }

  /** The same with these descriptions. */
  public Metadata with(Descriptions said) {
    return new Metadata(marks, margins, said);
  }
}
