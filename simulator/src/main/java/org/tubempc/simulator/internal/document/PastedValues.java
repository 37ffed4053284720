package org.tubempc.simulator.internal.document;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Puts quotes around the matrices that YAML would refuse or split, such as {@code [1 2]';} and
 * {@code diag([1, 2])}. Every line keeps its number, and a list that YAML can read stays a list.
 */
final class PastedValues {
  private static final String COMMENT = "(?<!\\S)#.*+";
  private static final String QUOTED =
      "(?<=[-:,\\[{]\\s|[,\\[{])\\h*+(?:\"(?:[^\"\\\\]++|\\\\[\\s\\S])*+\"|'(?:[^']++|'')*+')";
  private static final String CALL = "(?:np\\.|numpy\\.)?(?:array|matrix|diag|eye|zeros|ones)\\(";

  /**
   * The start of a value, up to its first bracket. Comments and quoted text are matched to skip.
   */
  private static final Pattern START =
      Pattern.compile(
          COMMENT
              + "|"
              + QUOTED
              + "|:\\s++(?:&\\S++\\s++)?(?<head>(?:[-+.\\deE]++\\h*+\\*\\h*+|-)?(?:"
              + CALL
              + "|\\[))");

  private static final Pattern TAIL = Pattern.compile("(?:\\.?'|\\.T)?(?:\\h*+;)?(?:\\h*+%.*+)?");
  private static final Pattern END = Pattern.compile("\\h*+(?:[,}#\\n]|$)");
  private static final Pattern ROWS_WITHOUT_COMMA = Pattern.compile("][\\s;.]*+\\[");

  private PastedValues() {}

  static String quoted(String text) {
    var result = new StringBuilder();
    int copied = 0;
    Matcher start = START.matcher(text);
    for (int from = 0; start.find(from); ) {
      from = start.end();
      int close = start.group("head") == null ? -1 : closingBracket(text, from);
      if (close < 0) {
        continue;
      }
      Matcher tail = TAIL.matcher(text).region(close + 1, text.length());
      int end = tail.lookingAt() ? tail.end() : close + 1;
      String value = text.substring(start.start("head"), end);
      boolean list =
          value.startsWith("[") && end == close + 1 && !ROWS_WITHOUT_COMMA.matcher(value).find();
      if (!list && END.matcher(text).region(end, text.length()).lookingAt()) {
        result.append(text, copied, start.start("head"));
        result.append('"').append(value.replaceAll("[\"\\\\]", " ")).append('"');
        copied = end;
      }
      from = end;
    }
    return result.append(text, copied, text.length()).toString();
  }

  /** Returns where the open bracket closes, or -1 if more of YAML than a list comes first. */
  private static int closingBracket(String text, int from) {
    int depth = 1;
    for (int i = from; i < text.length() && "{}:\"'#&*".indexOf(text.charAt(i)) < 0; i++) {
      depth += "[(".indexOf(text.charAt(i)) >= 0 ? 1 : "])".indexOf(text.charAt(i)) >= 0 ? -1 : 0;
      if (depth == 0) {
        return i;
      }
    }
    return -1;
  }
}
