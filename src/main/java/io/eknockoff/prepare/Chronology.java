package io.eknockoff.prepare;

import io.eknockoff.runtime.Indices;
import io.eknockoff.runtime.InputException;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/** The order in time of a column of numbers, dates, times of day, or labels such as "week 3". */
final class Chronology {
  private static final List<String> MONTHS =
      List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
  private static final Pattern PART = Pattern.compile("(?:(?<![^ ])-)?\\d+|\\p{L}+");
  private static final Pattern CLOCK =
      Pattern.compile(
          "(?i)(?:^|[t ,]+)(\\d{1,2}):(\\d\\d)(?::(\\d\\d(?:\\.\\d+)?))? ?([ap]m)? ?(?:z|utc|([-+]\\d\\d):?(\\d\\d)?)?$");
  private static final int PIVOT = 69; // two-digit years from it on are 19xx, as in POSIX

  /**
   * A label taken apart.
   *
   * @param shape its parts' kinds: Y for four digits, N for another number, M for a month's name,
   *     and any other word as it is
   * @param seconds of the day, in universal time if it has an offset
   */
  private record Stamp(String shape, double[] numbers, double seconds) {}

  private Chronology() {}

  /** A number for each row that rises with its time; refuses text whose order is not certain. */
  static double[] of(Variable variable) {
    return known(variable)
        .orElseThrow(
            () ->
                new InputException(
                    "The order in time of column '%s', with values such as '%s', is not certain; write them as numbers, or as dates like 2024-03-31.",
                    variable.name(), variable.levels().get(0)));
  }

  /** The same; empty if the order is not certain. */
  static Optional<double[]> known(Variable variable) {
    if (!variable.isText()) {
      return Optional.of(variable.values());
    }
    List<Stamp> stamps = variable.levels().stream().map(Chronology::stamp).toList();
    List<double[]> readings =
        stamps.stream().map(Stamp::shape).distinct().count() > 1
            ? List.of()
            : layouts(stamps.get(0).shape).stream()
                .flatMap(layout -> read(stamps, layout).stream())
                .toList();
    boolean certain =
        !readings.isEmpty()
            && readings.stream()
                .allMatch(one -> Arrays.equals(Indices.order(one), Indices.order(readings.get(0))));
    return certain
        ? Optional.of(
            Arrays.stream(variable.values())
                .map(at -> Double.isNaN(at) ? at : readings.get(0)[(int) at])
                .toArray())
        : Optional.empty();
  }

  private static Stamp stamp(String label) {
    Matcher clock = CLOCK.matcher(label);
    double seconds = 0;
    String date = label;
    if (clock.find()) {
      IntToDoubleFunction part =
          g -> clock.group(g) == null ? 0 : Double.parseDouble(clock.group(g));
      double hours = part.applyAsDouble(1);
      hours =
          clock.group(4) == null
              ? hours
              : hours % 12 + (clock.group(4).equalsIgnoreCase("pm") ? 12 : 0);
      double offset =
          60 * part.applyAsDouble(5) + Math.copySign(part.applyAsDouble(6), part.applyAsDouble(5));
      seconds = 60 * (60 * hours + part.applyAsDouble(2) - offset) + part.applyAsDouble(3);
      date = label.substring(0, clock.start());
    }
    StringBuilder shape = new StringBuilder();
    DoubleStream.Builder numbers = DoubleStream.builder();
    for (String part :
        PART.matcher(date.toLowerCase(Locale.ROOT)).results().map(MatchResult::group).toList()) {
      int month = part.length() < 3 ? -1 : MONTHS.indexOf(part.substring(0, 3));
      boolean number = !Character.isLetter(part.codePointAt(0));
      shape.append(number ? part.length() == 4 ? "Y" : "N" : month >= 0 ? "M" : part);
      if (number || month >= 0) {
        numbers.add(number ? Double.parseDouble(part) : month + 1);
      }
    }
    return new Stamp(shape.toString(), numbers.build().toArray(), seconds);
  }

  /**
   * What the numbers of a shape may stand for: y, m and d, p for a part of a year, n for a count.
   */
  private static List<String> layouts(String shape) {
    return switch (shape) {
      case "" -> List.of("");
      case "YNN", "YMN" -> List.of("ymd");
      case "NNY" -> List.of("dmy", "mdy");
      case "NNN" -> List.of("dmy", "mdy", "ymd");
      case "NMY", "NMN" -> List.of("dmy");
      case "MNY", "MNN" -> List.of("mdy");
      case "YN", "YM", "YqN", "YwN", "YmN" -> List.of("yp");
      case "MY", "NY", "qNY" -> List.of("py");
      default -> shape.matches("[^YNM]*[YN][^YNM]*") ? List.of("n") : List.of();
    };
  }

  /** Every label's time under one layout; empty if any is no date under it. */
  private static Optional<double[]> read(List<Stamp> stamps, String layout) {
    double[] times = new double[stamps.size()];
    try {
      Arrays.setAll(
          times,
          s ->
              day(stamps.get(s).numbers, layout) * Duration.ofDays(1).toSeconds()
                  + stamps.get(s).seconds);
    } catch (DateTimeException e) {
      return Optional.empty();
    }
    return Optional.of(times);
  }

  private static double day(double[] numbers, String layout) {
    if (layout.length() < 2) {
      return layout.isEmpty() ? 0 : numbers[0];
    }
    int year = (int) numbers[layout.indexOf('y')];
    year += year < PIVOT ? 2000 : year < 100 ? 1900 : 0;
    return (layout.length() == 2
            ? LocalDate.ofYearDay(year, (int) numbers[layout.indexOf('p')])
            : LocalDate.of(
                year, (int) numbers[layout.indexOf('m')], (int) numbers[layout.indexOf('d')]))
        .toEpochDay();
  }
}
