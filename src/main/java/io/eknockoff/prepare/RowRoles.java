package io.eknockoff.prepare;

import io.eknockoff.runtime.Internal;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a user says about the rows, and about a target that needs more than its own column. Each is
 * null if nothing is said.
 *
 * @param kinship a file's name, or {@link #ESTIMATED}
 * @param order the grades, lowest first, separated by commas
 */
@Internal
public record RowRoles(
    @Nullable String cluster,
    @Nullable String time,
    @Nullable String kinship,
    @Nullable String weights,
    @Nullable String environment,
    @Nullable Integer atLeast,
    @Nullable String event,
    @Nullable String exposure,
    @Nullable String order) {
  /** Nothing is said. */
  public static final RowRoles NONE =
      new RowRoles(null, null, null, null, null, null, null, null, null);

  /** The word for a kinship that is estimated from the features. */
  public static final String ESTIMATED = "auto";

  /** The columns that are named. */
  public List<String> columns() {
    return Stream.of(cluster, time, weights, environment, event, exposure)
        .filter(Objects::nonNull)
        .toList();
  }

  /** The kinship's file, if there is one. */
  public Optional<Path> kinshipFile() {
    return Optional.ofNullable(kinship).filter(name -> !name.equals(ESTIMATED)).map(Path::of);
  }
}
