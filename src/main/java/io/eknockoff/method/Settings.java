package io.eknockoff.method;

import io.eknockoff.importance.Loss;
import io.eknockoff.knockoff.Construction;
import io.eknockoff.knockoff.FeatureModel;
import io.eknockoff.knockoff.Sampler;
import io.eknockoff.learner.Auto;
import io.eknockoff.learner.Learner;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * The choices that a caller made, apart from the defaults, so that one that does not apply can be
 * refused. Immutable.
 */
@Internal
public record Settings(Map<Key<?>, Object> chosen) {
  /** One choice, with its name in messages. */
  public record Key<T>(String name, Class<T> type) {}

  public static final Key<Method> METHOD = new Key<>("method", Method.class);
  public static final Key<Learner> LEARNER = new Key<>("learner", Learner.class);
  public static final Key<Loss> LOSS = new Key<>("loss function", Loss.class);
  public static final Key<Double> TRAIN_SHARE = new Key<>("training share", Double.class);
  public static final Key<double[][]> COVARIANCE = new Key<>("covariance", double[][].class);
  public static final Key<double[][]> KNOCKOFFS = new Key<>("knockoff matrix", double[][].class);
  public static final Key<Scheme> SCHEME = new Key<>("scheme", Scheme.class);
  public static final Key<FeatureModel> FEATURE_MODEL =
      new Key<>("feature model", FeatureModel.class);
  public static final Key<Sampler> SAMPLER = new Key<>("sampler", Sampler.class);
  public static final Key<Construction> CONSTRUCTION =
      new Key<>("construction", Construction.class);
  public static final Key<Preset> PRESET = new Key<>("preset", Preset.class);
  public static final Key<Integer> REPEATS = new Key<>("number of repeats", Integer.class);
  public static final Key<Double> GROUP_ABOVE = new Key<>("grouping correlation", Double.class);

  /** No choices. */
  public static final Settings DEFAULTS = new Settings(Map.of());

  /** These settings with one more choice. */
  public <T> Settings with(Key<T> key, T value) {
    Map<Key<?>, Object> more = new LinkedHashMap<>(chosen);
    more.put(key, Objects.requireNonNull(value, key.name));
    return new Settings(more);
  }

  /** A choice, if it was made. */
  public <T> Optional<T> get(Key<T> key) {
    return Optional.ofNullable(chosen.get(key)).map(key.type::cast);
  }

  /** The method. */
  public Method method() {
    return get(METHOD).orElse(Method.LOSS);
  }

  /** The learner. */
  public Learner learner() {
    return get(LEARNER).orElse(Auto.withDefaults());
  }

  /** How many draws or splits are merged. */
  public int repeats() {
    return get(REPEATS).orElse(1);
  }

  /** Whether a choice was made. */
  public boolean has(Key<?> key) {
    return chosen.containsKey(key);
  }

  /** The choices that were made and that not every method takes. */
  public List<Key<?>> options() {
    return chosen.keySet().stream()
        .filter(key -> !List.of(METHOD, GROUP_ABOVE, REPEATS).contains(key))
        .toList();
  }

  /** Refuses a choice, if it was made in a situation that would ignore it. */
  public void refuse(boolean inSituation, Key<?> key, String situation) {
    if (inSituation && has(key)) {
      throw new InputException("The %s does not apply to %s.", key.name, situation);
    }
  }

  /** The choices in words. */
  public Map<String, String> describe() {
    Map<String, String> words = new LinkedHashMap<>();
    words.put(METHOD.name, Text.label(method()));
    if (method().takes(LEARNER)) {
      words.put(LEARNER.name, learner().toString());
    }
    chosen.forEach((key, value) -> words.putIfAbsent(key.name, describe(value)));
    return words;
  }

  private static String describe(Object value) {
    return value instanceof Enum<?> constant
        ? Text.label(constant)
        : value instanceof Number ? value.toString() : "the caller's";
  }
}
