package io.eknockoff.report;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Explains each technical term once, after the first part of a page that uses it. */
final class Glossary {
  private final List<String> open = new ArrayList<>(List.of(Resources.words("terms").split(", ")));

  /** A part of the page, followed by the meanings of its new terms. */
  String after(String html) {
    String text = html.replaceAll("<[^>]*>", " ");
    List<String> meanings = new ArrayList<>();
    for (String term : List.copyOf(open)) {
      if (Pattern.compile("\\b" + term, Pattern.CASE_INSENSITIVE).matcher(text).find()) {
        open.remove(term);
        meanings.add(Resources.words("term." + term));
      }
    }
    return meanings.isEmpty() ? html : html + Html.aside(String.join(" ", meanings));
  }
}
