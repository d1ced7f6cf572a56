package io.eknockoff.runtime;

import java.util.List;

/** Reads a flag's value as one of a few names. */
@Internal
public final class Choices {
  private Choices() {}

  /** The constant that the value names. */
  public static <E extends Enum<E>> E of(String flag, String value, Class<E> type) {
    List<E> all = List.of(type.getEnumConstants());
    return all.stream()
        .filter(choice -> Text.label(choice).equalsIgnoreCase(value))
        .findFirst()
        .orElseThrow(
            () ->
                new InputException(
                    "%s cannot be '%s'; choose from %s.",
                    flag, value, Text.list(all.stream().map(Text::label).toList())));
  }
}
