package io.eknockoff.cli;

import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Rewrites the flags in a message as the arguments of another language: "give --task count" becomes
 * "give task="count"". What stands in quotes is the user's own text, and stays.
 *
 * @param flags those that exist, without their dashes
 * @param renamed the arguments that are not their flag with underscores
 * @param equals what stands between an argument and its value
 */
record Wording(Set<String> flags, Map<String, String> renamed, String equals)
    implements UnaryOperator<String> {
  private static final String COLUMN = "'(?:[^']|'\\\\'')*+'|[\\w./:+-]*\\w";

  /** What only the command line has: its help, and its label for a value. */
  private static final Pattern HELP = Pattern.compile("; see '[^']* --help'|(?<=') \\([A-Z]+\\)");

  /** Quoted text, or a flag with the value that some messages give it. */
  private static final Pattern PIECE =
      Pattern.compile(
          "(?<!\\w)'(?!--[a-z-]+')[^']*'"
              + "|(?<![\\w-])--(?<valued>task|learner|method|sampler|backend) (?!(?:cannot|does|and) )(?<choice>[a-z]+(?:(?:, | or )(?:dnn|krr))*)"
              + "|(?<![\\w-])--(?<sized>memory|missing|missing-target)[ =](?<size>-?\\d[\\d.]*g?)(?<!\\.)"
              + "|(?<![\\w-])--(?<naming>cluster|time|target|event) (?!and )(?<column>"
              + COLUMN
              + ")"
              + "|(?<![\\w-])(?<quote>'?)--(?<bare>[a-z][a-z-]*)\\k<quote>");

  /** What the library, which knows no flags, calls some of them when it refuses a value. */
  private static final Map<String, String> SUBJECTS =
      Map.of(
          "The FDR level",
          "fdr",
          "The FDP bound",
          "fdp",
          "The k of the k-FWER",
          "kfwer",
          "The training share",
          "train-share",
          "The number of repeats",
          "repeats",
          "The number of threads",
          "threads",
          "A layer's width",
          "layers",
          "The grouping correlation",
          "group-above",
          "The knockoff matrix",
          "knockoffs");

  @Override
  public String apply(String message) {
    String named = HELP.matcher(message).replaceAll("");
    for (Map.Entry<String, String> subject : SUBJECTS.entrySet()) {
      named =
          named.replaceFirst(
              "^eknockoff: " + subject.getKey(), "$0 (--" + subject.getValue() + ")");
    }
    Matcher piece = PIECE.matcher(named);
    return piece.replaceAll(found -> Matcher.quoteReplacement(rewritten(piece)));
  }

  private String rewritten(Matcher piece) {
    if (piece.group("valued") != null) {
      return name(piece.group("valued"))
          + equals
          + piece.group("choice").replaceAll("\\b(?!or\\b)\\w+", "\"$0\"");
    }
    if (piece.group("sized") != null) {
      String size = piece.group("size");
      return name(piece.group("sized")) + equals + (size.endsWith("g") ? quoted(size) : size);
    }
    if (piece.group("naming") != null) {
      String column = piece.group("column");
      String text =
          column.equals("NAME")
              ? "..."
              : quoted(column.replaceAll("^'|'$", "").replace("'\\''", "'"));
      return piece.group("naming").equals("target")
          ? text + " as the target, with"
          : name(piece.group("naming")) + equals + text;
    }
    String flag = piece.group("bare");
    return flag != null && flags.contains(flag) ? "`" + name(flag) + "`" : piece.group();
  }

  private String name(String flag) {
    return renamed.getOrDefault(flag, flag.replace('-', '_'));
  }

  private static String quoted(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }
}
