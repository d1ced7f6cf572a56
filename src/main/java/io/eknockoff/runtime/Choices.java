package io.eknockoff.runtime;

import java.util.stream.Stream;

/** Reads a flag's value as one of a few names. */
@Internal
public final class Choices {
  private Choices() {}

  /** The constant that the value names. */
  public static <E extends Enum<E>> E of(String flag, String value, Class<E> type) {
    for (E choice : type.getEnumConstants()) {
      if (Text.label(choice).equalsIgnoreCase(value)) {
        return choice;
      }
    }
    String all = Text.labels(Stream.of(type.getEnumConstants()));
    throw new InputException("%s cannot be '%s'; choose from %s.", flag, value, all);
  }
}
