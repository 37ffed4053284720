package org.tubempc.mpc.internal.export;

import java.lang.reflect.Array;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.CText;
import org.tubempc.internal.Text;
import org.tubempc.mpc.internal.tables.Tables;

/** Writes the file that defines the constants which {@code ctl_tables.h} declares. */
final class CConstants {
  private static final int WIDTH = 100;
  private static final double LARGEST_FLOAT = 1e30;
  private static final Pattern BOUND =
      Pattern.compile(
          ".*(bound|distance|size|tightened|_input|least|most|domain_.*|range_offset|tolerance|_margin|width)");
  private static final String INDENT = "    ";

  private final CStructs structs;
  private final Tables tables;
  private final StringBuilder text =
      new StringBuilder(
          """
          /* The numbers that ctl_tables.h explains. Written by tubempc export. */
          #include "ctl_tables.h"

          #include <math.h>
          """);
  private int lineStart;

  private CConstants(CStructs structs, Tables tables) {
    this.structs = structs;
    this.tables = tables;
  }

  static String write(CStructs structs, Tables tables) {
    var file = new CConstants(structs, tables);
    for (CStructs.Field constant : structs.constants()) {
      file.text.append(Text.format("\nconst %s ctl_%s = ", constant.type(), constant.name()));
      file.writeStruct(constant.type(), constant.name(), 1);
      file.text.append(";\n");
    }
    return file.text.toString();
  }

  private void writeStruct(String type, String path, int depth) {
    text.append('{');
    for (CStructs.Field field : structs.fieldsOf(type)) {
      String name = path + "." + field.name();
      beginLine(depth).append('.').append(field.name()).append(" = ");
      if (structs.fieldsOf(field.type()).isEmpty()) {
        List<String> entries =
            field.unused()
                ? Collections.nCopies((int) field.entries(), "0")
                : literals(tables.get(name), field.type().equals("float") ? name : null).toList();
        if (entries.size() != field.entries()) {
          throw new IllegalStateException(
              name + " has " + entries.size() + " entries, but the shape " + field.shape());
        }
        writeArray(entries.iterator(), field.shape(), depth);
      } else {
        writeStruct(field.type(), name, depth + 1);
      }
      text.append(',');
    }
    beginLine(depth - 1).append('}');
  }

  private void writeArray(Iterator<String> entries, List<Integer> shape, int depth) {
    if (shape.isEmpty()) {
      text.append(entries.next());
      return;
    }
    text.append('{');
    for (int i = 0; i < shape.get(0); i++) {
      if (shape.size() == 1) {
        appendWrapped(entries.next() + (i + 1 < shape.get(0) ? "," : ""), i > 0, depth + 1);
      } else {
        beginLine(depth + 1);
        writeArray(entries, shape.subList(1, shape.size()), depth + 1);
        text.append(',');
      }
    }
    (shape.size() == 1 ? text : beginLine(depth)).append('}');
  }

  private void appendWrapped(String entry, boolean spaced, int depth) {
    if (text.length() - lineStart + entry.length() + " },".length() > WIDTH) {
      beginLine(depth);
    } else if (spaced) {
      text.append(' ');
    }
    text.append(entry);
  }

  private StringBuilder beginLine(int depth) {
    lineStart = text.append('\n').length();
    return text.append(INDENT.repeat(depth));
  }

  /** Lists the entries of a field, whose name is given if it holds floats. */
  private static Stream<String> literals(Object value, @Nullable String ofFloats) {
    if (value.getClass().isArray()) {
      return IntStream.range(0, Array.getLength(value))
          .boxed()
          .flatMap(i -> literals(Array.get(value, i), ofFloats));
    }
    if (value instanceof Double number) {
      return Stream.of(
          ofFloats == null ? CText.literal(number) : CText.floatLiteral(rounded(number, ofFloats)));
    }
    return Stream.of(value.toString());
  }

  /** A huge bound stands for none, so it may shrink. Any other huge number would overflow. */
  private static float rounded(double number, String field) {
    if (Math.abs(number) <= LARGEST_FLOAT || !Double.isFinite(number)) {
      return (float) number;
    }
    if (!BOUND.matcher(field).matches()) {
      throw new NoSolutionException(
          "the design has the number "
              + Text.number(number)
              + " (in "
              + field
              + "), which is too large for"
              + " single precision. Choose units that bring the numbers closer to 1, or export it in double precision");
    }
    return (float) Math.copySign(LARGEST_FLOAT, number);
  }
}
