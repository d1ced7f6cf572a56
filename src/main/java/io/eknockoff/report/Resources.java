package io.eknockoff.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.Properties;

/** The page's style sheet and script, and its prose in {@code words.properties}. */
final class Resources {
  private static final Properties WORDS = new Properties();

  static {
    try {
      WORDS.load(new StringReader(text("words.properties")));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Resources() {}

  static String text(String name) throws IOException {
    try (InputStream in = Objects.requireNonNull(Resources.class.getResourceAsStream(name))) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }

  /**
   * The entry under a key, or else under the key without its last parts; empty if there is none.
   */
  static String words(String key) {
    return WORDS.containsKey(key) || !key.contains(".")
        ? WORDS.getProperty(key, "")
        : words(key.substring(0, key.lastIndexOf('.')));
  }
}
