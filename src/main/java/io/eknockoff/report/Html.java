package io.eknockoff.report;

import io.eknockoff.runtime.Text;

/** Keeps users' text as text in a page. */
final class Html {
  private Html() {}

  static String escape(String text) {
    return Text.oneLine(text)
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }

  /** An element that holds only text. */
  static String tag(String name, String text) {
    return "<" + name + ">" + escape(text) + "</" + name.replaceFirst(" .*", "") + ">";
  }
}
