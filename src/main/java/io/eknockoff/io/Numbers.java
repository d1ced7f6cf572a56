package io.eknockoff.io;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import java.nio.CharBuffer;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads numbers with a decimal point or comma, and with thousands grouped. 1,234 and 1.234 can be
 * read both ways, so the rest of the file must settle them.
 */
@Internal
public final class Numbers {
  private static final Pattern GROUPED =
      Pattern.compile(
          "[-+]?[1-9]\\d{0,2}([.,' \\u00A0\\u202F\\u2019])\\d{3}(?:\\1\\d{3}){0,100}(?:(?!\\1)([.,])\\d+)?");

  private final @Nullable Character given;
  private final boolean pointIsUsual;

  /** For the point and the comma, one cell that must have it as its mark, and one that may. */
  private final String[] sure = {"", ""};

  private final String[] unsure = {"", ""};

  Numbers(@Nullable Character given, boolean pointIsUsual) {
    this.given = given;
    this.pointIsUsual = pointIsUsual;
  }

  /** Whether a text is a number under either decimal mark. */
  public static boolean isNumber(String text) {
    return !Double.isNaN(new Numbers(null, true).parse(text.toCharArray(), 0, text.length()));
  }

  /** The number in {@code text[from, to)}, or NaN. */
  double parse(char[] text, int from, int to) {
    int start = from < to && (text[from] == '-' || text[from] == '+') ? from + 1 : from;
    int mark = digits(text, start, to);
    boolean marked = mark < to && (text[mark] == '.' || text[mark] == ',');
    int end = marked ? digits(text, mark + 1, to) : mark;
    if (end - start == (marked ? 1 : 0) || (end < to && !isExponent(text, end, to))) {
      return unusual(text, from, to);
    }
    if (!marked) {
      return JavaDoubleParser.parseDouble(text, from, to - from);
    }
    if (given != null && text[mark] != given) {
      return unusual(text, from, to);
    }
    String[] seen =
        end == to && end - mark == 4 && mark > start && mark - start <= 3 && text[start] != '0'
            ? unsure
            : sure;
    int kind = text[mark] == '.' ? 0 : 1;
    if (seen[kind].isEmpty()) {
      seen[kind] = new String(text, from, to - from);
    }
    char original = text[mark];
    text[mark] = '.';
    double value = JavaDoubleParser.parseDouble(text, from, to - from);
    text[mark] = original;
    return value;
  }

  private static int digits(char[] text, int from, int to) {
    int at = from;
    while (at < to && (char) (text[at] - '0') <= 9) {
      at++;
    }
    return at;
  }

  private static boolean isExponent(char[] text, int from, int to) {
    int start =
        from + 1 < to && (text[from + 1] == '-' || text[from + 1] == '+') ? from + 2 : from + 1;
    return (text[from] == 'e' || text[from] == 'E') && start < to && digits(text, start, to) == to;
  }

  private double unusual(char[] text, int from, int to) {
    if (to - from > 1 && text[from] == '\u2212') {
      char[] plain = Arrays.copyOfRange(text, from, to);
      plain[0] = '-';
      return parse(plain, 0, plain.length);
    }
    Matcher grouped =
        to - from < 5 || !Character.isDigit(text[to - 1])
            ? null
            : GROUPED.matcher(CharBuffer.wrap(text, from, to - from));
    if (grouped == null || !grouped.matches()) {
      return Double.NaN;
    }
    String separator = grouped.group(1);
    String mark =
        grouped.group(2) != null
            ? grouped.group(2)
            : separator.equals(".") ? "," : separator.equals(",") ? "." : "";
    if (!mark.isEmpty()) {
      if (given != null && mark.charAt(0) != given) {
        return Double.NaN;
      }
      sure[mark.equals(".") ? 0 : 1] = grouped.group();
    }
    return Double.parseDouble(grouped.group().replace(separator, "").replace(',', '.'));
  }

  /** Refuses a file whose numbers could mean something else than they were read as. */
  void check(String source) {
    boolean points = !sure[0].isEmpty();
    boolean commas = !sure[1].isEmpty();
    String doubtful =
        !unsure[1].isEmpty() && !commas
            ? unsure[1]
            : !points && (commas || !pointIsUsual) ? unsure[0] : "";
    if (given == null && points && commas) {
      throw new InputException(
          "%s has both decimal points (%s) and decimal commas (%s); say which is meant with --decimal point or --decimal comma.",
          source, sure[0], sure[1]);
    }
    if (given == null && !doubtful.isEmpty()) {
      throw new InputException(
          "In %s the number %s could have a decimal mark or a thousands separator; say which with --decimal point or --decimal comma.",
          source, doubtful);
    }
  }
}
