package org.tubempc.mpc.internal.export;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.tubempc.internal.Text;
import org.tubempc.mpc.internal.tables.Tables;

/**
 * A file of the C runtime. Its conditions on {@code WITH_} features are settled here, so that an
 * export holds only the code that it runs.
 */
final class CTemplate {
  private static final Pattern CONDITION = Pattern.compile("#(if|elif) (!?WITH_.*)");
  private static final Pattern SIZE = Pattern.compile("#define CTL_(\\w+) 1(?: ( *)(/\\*.*))?");

  /** An open condition. One that is not on features passes through. */
  private record Branch(boolean ours, boolean keeps, boolean settled) {}

  private final Tables tables;
  private final Deque<Branch> open = new ArrayDeque<>();

  private CTemplate(Tables tables) {
    this.tables = tables;
  }

  /** Returns a file as it is for a design, still under the name {@code ctl}. */
  static String resolve(String file, Tables tables) {
    var template = new CTemplate(tables);
    var text = new StringBuilder();
    for (String line : read(file).lines().toList()) {
      if (template.keeps(line)) {
        text.append(template.withSize(line)).append('\n');
      }
    }
    return text.toString().replaceAll("\n{3,}", "\n\n").stripTrailing() + "\n";
  }

  private static String read(String file) {
    try (InputStream in = Objects.requireNonNull(CTemplate.class.getResourceAsStream(file), file)) {
      return new String(in.readAllBytes(), StandardCharsets.US_ASCII);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private boolean keeps(String line) {
    Matcher condition = CONDITION.matcher(line);
    if (condition.matches()) {
      enter(holds(condition.group(2)), condition.group(1).equals("elif") && open.pop().settled());
      return false;
    }
    if (line.startsWith("#if")) {
      open.push(new Branch(false, true, true));
    } else if (line.equals("#else") && open.element().ours()) {
      enter(true, open.pop().settled());
      return false;
    } else if (line.equals("#endif") && open.pop().ours()) {
      return false;
    }
    return open.stream().allMatch(Branch::keeps);
  }

  private void enter(boolean holds, boolean settled) {
    open.push(new Branch(true, holds && !settled, holds || settled));
  }

  private boolean holds(String condition) {
    return Arrays.stream(condition.split(" \\|\\| "))
        .anyMatch(
            all ->
                Arrays.stream(all.split(" && "))
                    .allMatch(
                        term ->
                            term.startsWith("!") != tables.has(term.replaceFirst("!?WITH_", ""))));
  }

  private String withSize(String line) {
    Matcher size = SIZE.matcher(line);
    if (!size.matches()) {
      return line;
    }
    String definition = "#define CTL_" + size.group(1) + " " + tables.size(size.group(1));
    return size.group(3) == null ? definition : Text.format("%-29s %s", definition, size.group(3));
  }
}
