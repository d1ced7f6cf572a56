package io.eknockoff.io;

import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.NameIndex;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** What a file says about its features besides their values, such as a gene's name. */
@Internal
public final class Descriptions {
  /** Nothing is said. */
  public static final Descriptions NONE = new Descriptions(List.of(), List.of(), List.of());

  private final List<String> headings;
  private final List<String> names;
  private final List<IntFunction<String>> columns;
  private @Nullable NameIndex places;

  /** Under each heading, a column gives the text for the feature at a place among the names. */
  public Descriptions(
      List<String> headings, List<String> names, List<IntFunction<String>> columns) {
    this.headings = headings;
    this.names = names;
    this.columns = columns;
  }

  /** The kinds of description, in the file's order. */
  public List<String> headings() {
    return headings;
  }

  /** What is said about a feature, by heading; blanks are left out. */
  public synchronized Map<String, String> of(String feature) {
    if (places == null) {
      places = new NameIndex(names);
    }
    int place = places.find(feature);
    Map<String, String> said = new LinkedHashMap<>();
    for (int c = 0; place >= 0 && c < columns.size(); c++) {
      String text = columns.get(c).apply(place);
      if (!text.isEmpty()) {
        said.put(headings.get(c), text);
      }
    }
    return said;
  }
}
