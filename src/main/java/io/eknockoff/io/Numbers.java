package io.eknockoff.io;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import io.eknockoff.runtime.InputException;
import io.eknockoff.runtime.Internal;
import java.nio.CharBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads numbers with a decimal point or comma, with thousands grouped, with the minus signs of
 * accounting, and in full-width digits. 1,234 and 1.234 can be read both ways, so the rest of the
 * file must settle them.
 */
@Internal
public final class Numbers {
  private static final Pattern GROUPED =
      Pattern.compile(
          "[-+]?[1-9]\\d{0,2}([.,' \\u00A0\\u202F\\u2019])\\d{3}(?:\\1\\d{3}){0,100}(?:(?!\\1)([.,])\\d+)?");

  private static final int WIDE = 0xFEE0; // from a character of ASCII to its full-width form
  private static final int LONGEST = 500; // characters; the largest double has 309 digits

  private final @Nullable Character given;
  private final boolean pointIsUsual;

  /** For the point and the comma, one cell that must have it as its mark, and one that may. */
  private final String[] sure = {"", ""};

  private final String[] unsure = {"", ""};

  /** One cell whose sign is written as in accounting. */
  private String negative = "";

  Numbers(@Nullable Character given, boolean pointIsUsual) {
    this.given = given;
    this.pointIsUsual = pointIsUsual;
  }

  /** Whether a text is a number under either decimal mark. */
  public static boolean isNumber(String text) {
    return !Double.isNaN(valueOf(text));
  }

  /** A lone text's number, whichever its decimal mark; NaN if it is none. */
  public static double valueOf(String text) {
    return new Numbers(null, true).parse(text.toCharArray(), 0, text.length());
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
    if (to == from || to - from > LONGEST) {
      return Double.NaN;
    }
    if (text[from] == '\u2212' || isWide(text[from]) || isWide(text[to - 1])) {
      char[] plain = Arrays.copyOfRange(text, from, to);
      for (int i = 0; i < plain.length; i++) {
        plain[i] =
            plain[i] == '\u2212' ? '-' : isWide(plain[i]) ? (char) (plain[i] - WIDE) : plain[i];
      }
      return parse(plain, 0, plain.length);
    }
    int start = text[from] == '(' && text[to - 1] == ')' ? from + 1 : from;
    if ((start > from || text[to - 1] == '-')
        && to - start > 1
        && isBare(text[start])
        && isBare(text[to - 2])) {
      double size = parse(text, start, to - 1);
      negative = negative.isEmpty() && size > 0 ? new String(text, from, to - from) : negative;
      return -size;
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

  private static boolean isWide(char c) {
    return c > WIDE + ' ' && c <= WIDE + '~';
  }

  private static boolean isBare(char c) {
    return Character.isDigit(c) || c == '.';
  }

  /** What a reader of the file might not expect. */
  List<String> notes() {
    return negative.isEmpty()
        ? List.of()
        : List.of("Numbers such as " + negative + " are read as negative.");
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
