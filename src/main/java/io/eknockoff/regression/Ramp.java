package io.eknockoff.regression;

import io.eknockoff.runtime.Internal;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A function of one column that is flat outside a range and straight inside it: (clamp(x, low,
 * high) - origin) scale. A line, a hinge and a step are all ramps.
 */
@Internal
public record Ramp(int column, float low, float high, float origin, float scale)
    implements Serializable {
  private static final float NARROWEST = 1e-30f; // a range whose reciprocal a float still holds

  /** The column itself. */
  public static Ramp line(int column) {
    return new Ramp(column, -Float.MAX_VALUE, Float.MAX_VALUE, 0, 1);
  }

  /** max(0, x - knot), or max(0, knot - x). */
  static Ramp hinge(int column, float knot, boolean upward) {
    return upward
        ? new Ramp(column, knot, Float.MAX_VALUE, knot, 1)
        : new Ramp(column, -Float.MAX_VALUE, knot, knot, -1);
  }

  /** 1 where x is at least the cut and 0 below it, or the reverse. */
  public static Ramp step(int column, float cut, boolean upward) {
    float low = cut - Math.max(NARROWEST, Math.ulp(cut));
    return new Ramp(column, low, cut, upward ? low : cut, (upward ? 1 : -1) / (cut - low));
  }

  /** A rise of 1 from one value to another, which is zero at the origin. */
  static Ramp rise(int column, float low, float high, double origin) {
    return new Ramp(column, low, high, (float) origin, 1 / Math.max(NARROWEST, high - low));
  }

  /** Whether another ramp has the same column and the same bends. */
  boolean bendsAs(Ramp other) {
    return column == other.column && low == other.low && high == other.high;
  }

  /** Its values on a column, as a new array. */
  float[] values(float[] x) {
    float[] values = new float[x.length];
    float from = low;
    float to = high;
    float zero = origin;
    float by = scale;
    for (int i = 0; i < x.length; i++) {
      values[i] = (Math.min(to, Math.max(from, x[i])) - zero) * by;
    }
    return values;
  }

  // Written out for the reason in Term.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Ramp ramp
        && column == ramp.column
        && Arrays.equals(numbers(), ramp.numbers());
  }

  @Override
  public int hashCode() {
    return 31 * column + Arrays.hashCode(numbers());
  }

  private float[] numbers() {
    return new float[] {low, high, origin, scale};
  }
}
