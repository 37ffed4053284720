package org.tubempc.simulator.internal.matrix;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.simulator.internal.document.Numbers;
import org.tubempc.simulator.internal.document.SizeLimits;

/** Reads what Octave's save writes by default: text, with each value's type in comments. */
final class OctaveText {
  private static final Pattern START =
      Pattern.compile(
          "^\\h*+[#%] name: *+(\\S++)\\s++[#%] type: *+(?:global )?([^\\n]*+)", Pattern.MULTILINE);
  private static final Pattern NUMERIC =
      Pattern.compile(
          "(float |bool ?|u?int\\d+ )?(scalar|matrix|diagonal matrix|)"
              + "|sparse (bool )?matrix|permutation matrix|(double_)?range");

  /** The share of a step by which a range may miss its limit, as 0:0.1:0.3 does. */
  private static final double ROUNDING = 1e-10;

  /** One value, up to the next name. The fields of a struct are the blocks after it. */
  private record Block(String name, String type, String body, int line) {
    Optional<String> property(String key) {
      Matcher found = Pattern.compile("\\n\\h*+[#%] " + key + ": *+(\\S++)").matcher(body);
      return found.find() ? Optional.of(found.group(1)) : Optional.empty();
    }

    int count(MatrixSource source, String key) {
      return source.count(
          line, property(key).orElseThrow(() -> source.error(line, "lacks its '" + key + "'")));
    }
  }

  private OctaveText() {}

  static boolean recognizes(String text) {
    return START.matcher(text).find();
  }

  static Variables variables(MatrixSource source, String text) {
    var variables = new Variables(source);
    for (Iterator<Block> blocks = blocks(text).iterator(); blocks.hasNext(); ) {
      Block block = blocks.next();
      add(source, block, blocks, block.name, variables, 0);
    }
    return variables;
  }

  private static List<Block> blocks(String text) {
    List<MatchResult> starts = START.matcher(text).results().toList();
    List<Block> blocks = new ArrayList<>();
    int line = 1;
    int counted = 0;
    for (int k = 0; k < starts.size(); k++) {
      MatchResult start = starts.get(k);
      for (; counted < start.end(); counted++) {
        line += text.charAt(counted) == '\n' ? 1 : 0;
      }
      int end = k + 1 < starts.size() ? starts.get(k + 1).start() : text.length();
      blocks.add(
          new Block(
              start.group(1), start.group(2).strip(), text.substring(start.end(), end), line));
    }
    return blocks;
  }

  private static Block next(MatrixSource source, Iterator<Block> blocks) {
    if (!blocks.hasNext()) {
      throw source.damaged();
    }
    return blocks.next();
  }

  /** Adds a value, and takes the blocks of its parts from the rest. */
  private static void add(
      MatrixSource source,
      Block block,
      Iterator<Block> rest,
      String name,
      Variables variables,
      int depth) {
    if (depth > SizeLimits.NESTING) {
      throw source.damaged();
    }
    boolean struct = block.type.equals("scalar struct");
    boolean object = block.type.equals("class");
    Variables owner = struct ? variables : new Variables(source);
    for (long left = partCount(source, block); left > 0; left--) {
      Block part = next(source, rest);
      // Each field of an object is in a cell array, with a cell for each object.
      boolean wrapped = object && part.type.equals("cell") && partCount(source, part) == 1;
      add(
          source,
          wrapped ? next(source, rest) : part,
          rest,
          name + "." + part.name,
          owner,
          depth + 1);
    }
    if (object) {
      variables.addObject(name, block.property("classname").orElse(""), owner);
    } else if (block.type.equals("null_matrix")
        || (block.type.equals("matrix") && block.property("rows").orElse("").equals("0"))) {
      variables.addEmpty(name);
    } else if (NUMERIC.matcher(block.type).matches()) {
      variables.add(name, each -> matrix(each, block));
    } else if (!struct) {
      variables.addOther(name, "of Octave's type " + Numbers.quote(block.type));
    }
  }

  private static long partCount(MatrixSource source, Block block) {
    return switch (block.type) {
      case "scalar struct", "struct", "class", "function handle" ->
          source.count(block.line, block.property("length").orElse("0"));
      case "cell" ->
          Arrays.stream(sizes(source, block, new Words(source, block.body, block.line)))
              .asLongStream()
              .reduce(1, (a, b) -> a * b);
      default -> 0;
    };
  }

  private static int[] sizes(MatrixSource source, Block block, Words words) {
    return block.property("ndims").isPresent()
        ? IntStream.range(0, block.count(source, "ndims")).map(k -> words.count()).toArray()
        : new int[] {block.count(source, "rows"), block.count(source, "columns")};
  }

  private static double[][] matrix(MatrixSource source, Block block) {
    var words = new Words(source, block.body, block.line);
    double[][] rows;
    if (block.type.endsWith("range")) {
      rows = range(source, words.number(), words.number(), words.number());
    } else if (block.type.startsWith("permutation")) {
      rows = permutation(source, block, words);
    } else if (block.type.endsWith("matrix")) {
      rows = ofDeclaredSize(source, block, words);
    } else {
      rows = new double[][] {{words.number()}};
    }
    words.requireEnd();
    return rows;
  }

  private static double[][] ofDeclaredSize(MatrixSource source, Block block, Words words) {
    int[] sizes = sizes(source, block, words);
    if (sizes.length != 2) {
      Stacking stacking = source.stackingFor(sizes);
      double[] values =
          DoubleStream.generate(words::number)
              .limit((long) sizes[0] * sizes[1] * sizes[2])
              .toArray();
      return stacking.cut(
          source,
          sizes,
          Stacking.Axis.LAST,
          (i, j, k) -> values[(k * sizes[1] + j) * sizes[0] + i]);
    }
    if (block.property("ndims").isPresent()) {
      var columns = new Entries(source, sizes[1], sizes[0]);
      return Matrices.transpose(columns.fill((j, i) -> words.number()));
    }
    var entries = new Entries(source, sizes[0], sizes[1]);
    if (!block.type.startsWith("sparse")) {
      boolean diagonal = block.type.contains("diagonal");
      return entries.fill((i, j) -> diagonal && i != j ? 0 : words.number());
    }
    for (int left = block.count(source, "nnz"); left > 0; left--) {
      entries.set(words.count(), words.count(), words.number());
    }
    return entries.rows();
  }

  private static double[][] permutation(MatrixSource source, Block block, Words words) {
    int size = block.count(source, "size");
    var entries = new Entries(source, size, size);
    for (int k = 1; k <= size; k++) {
      entries.set(words.count(), k, 1);
    }
    return block.property("orient").orElse("c").equals("c")
        ? entries.rows()
        : Matrices.transpose(entries.rows());
  }

  private static double[][] range(MatrixSource source, double base, double limit, double step) {
    // With a step of zero, the file has the count in the place of the limit.
    double count = step == 0 ? limit : 1 + Math.floor((limit - base) / step + ROUNDING);
    return new Entries(source, 1, (long) count).fill((i, j) -> base + j * step);
  }
}
