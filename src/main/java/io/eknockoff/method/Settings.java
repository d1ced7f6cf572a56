package io.eknockoff.method;

import io.eknockoff.importance.Loss;
import io.eknockoff.knockoff.Construction;
import io.eknockoff.knockoff.FeatureModel;
import io.eknockoff.knockoff.Sampler;
import io.eknockoff.learner.Lasso;
import io.eknockoff.learner.Learner;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import io.eknockoff.runtime.Text;
import java.util.Arrays;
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
public final class Settings {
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
  public static final Key<Integer> REPEATS = new Key<>("number of repeats", Integer.class);
  public static final Key<Double> GROUP_ABOVE = new Key<>("grouping correlation", Double.class);

  /** No choices. */
  public static final Settings DEFAULTS = new Settings(Map.of());

  private final Map<Key<?>, Object> chosen;

  private Settings(Map<Key<?>, Object> chosen) {
    this.chosen = chosen;
  }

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
    return get(LEARNER).orElse(Lasso.withDefaults());
  }

  /** How many draws or splits are merged. */
  public int repeats() {
    return get(REPEATS).orElse(1);
  }

  Construction construction() {
    return get(CONSTRUCTION)
        .orElse(method() == Method.SIGN ? Construction.CONDITIONAL : Construction.MVR);
  }

  /** The chosen scheme, or the strongest that the other choices allow. */
  Scheme scheme() {
    boolean split = learner().isTrained() || chosen.containsKey(TRAIN_SHARE);
    return get(SCHEME)
        .orElse(split ? Scheme.HOLD_OUT : allowsAllRows() ? Scheme.ALL_ROWS : Scheme.BLOCKS);
  }

  private boolean allowsAllRows() {
    return learner() instanceof Lasso
        && !chosen.containsKey(LOSS)
        && !chosen.containsKey(FEATURE_MODEL);
  }

  /** Refuses a choice that would be ignored. */
  public void check() {
    for (Key<?> key : chosen.keySet()) {
      if (!method().takes(key)) {
        List<String> takers =
            Arrays.stream(Method.values())
                .filter(other -> other.takes(key))
                .map(Text::label)
                .toList();
        throw new InputException(
            "The %s does not apply to method %s, only to %s.",
            key.name, Text.label(method()), Text.list(takers));
      }
    }
    refuseBeside(KNOCKOFFS, COVARIANCE, SAMPLER, CONSTRUCTION);
    if (get(SAMPLER).orElse(Sampler.GAUSSIAN) != Sampler.GAUSSIAN) {
      refuseBeside(COVARIANCE, SAMPLER);
    }
    if (get(SAMPLER).equals(Optional.of(Sampler.SEQUENTIAL))) {
      refuse(CONSTRUCTION, "sequential knockoffs");
    }
    if (method() == Method.LOSS && scheme() != Scheme.HOLD_OUT) {
      refuse(TRAIN_SHARE, "scheme " + Text.label(scheme()) + ", only to hold-out");
      if (learner().isTrained() || (scheme() == Scheme.ALL_ROWS && !allowsAllRows())) {
        throw new InputException(
            "Scheme %s needs %s; use %s.",
            Text.label(scheme()),
            learner().isTrained()
                ? "a learner to fit"
                : "the Lasso with the built-in loss and feature model",
            learner().isTrained() ? "hold-out" : "blocks");
      }
    }
    if (learner().isTrained()) {
      refuse(TRAIN_SHARE, "a trained model, for which every row is held out");
    }
  }

  private void refuseBeside(Key<?> given, Key<?>... others) {
    if (chosen.containsKey(given)) {
      for (Key<?> other : others) {
        refuse(other, "an analysis with your own " + given.name);
      }
    }
  }

  void refuse(Key<?> key, String situation) {
    if (chosen.containsKey(key)) {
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
    chosen.forEach(
        (key, value) ->
            words.putIfAbsent(
                key.name,
                value instanceof Enum<?> constant
                    ? Text.label(constant)
                    : value instanceof Number ? value.toString() : "the caller's"));
    return words;
  }
}
