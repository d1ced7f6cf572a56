package io.eknockoff.data;

import io.eknockoff.runtime.Internal;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The kinds of target, by the names that flags and parameters use. */
@Internal
@SuppressWarnings("ImmutableEnumChecker") // the functions hold no state
public enum Task {
  REGRESSION(Target::numeric),
  CLASSIFICATION(Target::classes),
  COUNT(Target::counts),
  ORDINAL(Target::ordinal);

  private final BiFunction<String, double[], Target> reading;

  Task(BiFunction<String, double[], Target> reading) {
    this.reading = reading;
  }

  /** Numbers as a target of a kind, or without one, of the kind that they suggest. */
  public static Target read(@Nullable Task task, String name, double[] values) {
    return task == null ? Target.of(name, values) : task.reading.apply(name, values);
  }
}
