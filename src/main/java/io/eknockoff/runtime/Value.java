package io.eknockoff.runtime;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An immutable object that equals another of its class with the same state. */
@Internal
public abstract class Value {
  /** Everything that tells it from another. */
  @Internal
  protected abstract List<Object> state();

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof Value value
        && value.getClass() == getClass()
        && value.state().equals(state());
  }

  @Override
  public final int hashCode() {
    return state().hashCode();
  }
}
