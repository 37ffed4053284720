package org.tubempc.simulator.internal.matrix;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The numbers of a text that declares its own size, one after another. Comments are passed by. */
final class Words {
  private static final Pattern WORD = Pattern.compile("[#%][^\\n]*+|(\\n)|(\\S++)");

  private final MatrixSource source;
  private final Matcher matcher;
  private int line;

  Words(MatrixSource source, String text, int firstLine) {
    this.source = source;
    matcher = WORD.matcher(text);
    line = firstLine;
  }

  double number() {
    String word = next();
    return source.number(line, word);
  }

  int count() {
    String word = next();
    return source.count(line, word);
  }

  void requireEnd() {
    if (advance()) {
      throw source.error(line, "has more numbers than its header says");
    }
  }

  private String next() {
    if (!advance()) {
      throw source.error("has fewer numbers than its header says");
    }
    return matcher.group();
  }

  private boolean advance() {
    while (matcher.find()) {
      if (matcher.group(2) != null) {
        return true;
      }
      line += matcher.group(1) == null ? 0 : 1;
    }
    return false;
  }
}
