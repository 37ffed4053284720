package org.tubempc.simulator.internal.matrix;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a MatrixMarket file: a size, and then the entries by columns or with their places. */
final class MatrixMarketFile {
  private static final Pattern MARK =
      Pattern.compile("^%%?MatrixMarket", Pattern.CASE_INSENSITIVE | Pattern.MULTILINE);
  private static final Pattern BANNER =
      Pattern.compile(
          "\\s*+%%?matrixmarket\\h++matrix\\h++(array|coordinate)"
              + "\\h++(real|double|(?:unsigned-)?integer|pattern|complex)"
              + "\\h++(general|symmetric|skew-symmetric|hermitian)\\s");

  private MatrixMarketFile() {}

  static boolean recognizes(String text) {
    return MARK.matcher(text).find();
  }

  static double[][] read(MatrixSource source, String text) {
    Matcher banner = BANNER.matcher(text.toLowerCase(Locale.ROOT));
    if (!banner.lookingAt()) {
      throw source.error(
          1, "must be a banner such as '%%MatrixMarket matrix coordinate real general'");
    }
    if (banner.group(2).equals("complex")) {
      throw source.wrongKind("complex");
    }
    // What the entry across the diagonal is multiplied by, or 0 if the file has both.
    int mirror =
        switch (banner.group(3)) {
          case "general" -> 0;
          case "skew-symmetric" -> -1;
          default -> 1;
        };
    var words = new Words(source, text, 1);
    int height = words.count();
    int width = words.count();
    if (mirror != 0 && height != width) {
      throw source.error("is " + height + " x " + width + ", so it cannot be " + banner.group(3));
    }
    var entries = new Entries(source, height, width);
    if (banner.group(1).equals("coordinate")) {
      boolean pattern = banner.group(2).equals("pattern");
      for (int left = words.count(); left > 0; left--) {
        set(entries, words.count(), words.count(), pattern ? 1 : words.number(), mirror);
      }
    } else {
      for (int j = 1; j <= width; j++) {
        for (int i = mirror == 0 ? 1 : mirror > 0 ? j : j + 1; i <= height; i++) {
          set(entries, i, j, words.number(), mirror);
        }
      }
    }
    words.requireEnd();
    return entries.rows();
  }

  private static void set(Entries entries, int i, int j, double value, int mirror) {
    entries.set(i, j, value);
    if (mirror != 0 && i != j) {
      entries.set(j, i, mirror * value);
    }
  }
}
