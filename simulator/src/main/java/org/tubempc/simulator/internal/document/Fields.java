package org.tubempc.simulator.internal.document;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.commons.text.similarity.DamerauLevenshteinDistance;
import org.tubempc.InvalidInputException;

/** The entries of a mapping, after each key has been matched once to a known one. */
public final class Fields {
  private static final Pattern SEPARATORS = Pattern.compile("[-_\\s]");
  private static final DamerauLevenshteinDistance DISTANCE = new DamerauLevenshteinDistance();
  private static final int SHORTEST_STEM = 3;

  private final Node owner;
  private final Map<String, Node> values = new LinkedHashMap<>();

  Fields(Node owner, List<String> keys, List<String> nullable) {
    this.owner = owner;
    if (!(owner.parsed() instanceof ParsedValue.Mapping)) {
      throw owner.error("must be a group of keys, from: " + String.join(", ", keys));
    }
    Map<String, Integer> seen = new HashMap<>();
    for (ParsedValue.Entry entry : owner.entries()) {
      String key = keys.contains(entry.key()) ? entry.key() : spelledOtherwise(entry, keys);
      Node value = owner.child(entry, key);
      Integer earlier = seen.put(key, entry.line());
      if (earlier != null) {
        throw value.error(
            "is given twice" + (earlier == entry.line() ? "" : ", first on line " + earlier));
      }
      if (entry.value() instanceof ParsedValue.Scalar scalar
          && "".equals(scalar.text())
          && !key.equals("name")) {
        throw value.error(
            "has no value. Check the indentation of the lines below it, or remove it");
      }
      if (!value.isNull() || nullable.contains(key)) {
        values.put(key, value);
      }
    }
  }

  private String spelledOtherwise(ParsedValue.Entry entry, List<String> keys) {
    String given = fold(entry.key());
    return keys.stream()
        .filter(known -> fold(known).equals(given))
        .findFirst()
        .orElseThrow(() -> unknown(entry, keys));
  }

  /** Returns a key without regard to letter case or the marks between words. */
  static String fold(String key) {
    return SEPARATORS.matcher(key).replaceAll("").toLowerCase(Locale.ROOT);
  }

  private InvalidInputException unknown(ParsedValue.Entry entry, List<String> keys) {
    String given = entry.key().substring(0, Math.min(entry.key().length(), 60));
    String hint =
        keys.stream()
            .filter(key -> isLike(fold(key), fold(given)))
            .min(Comparator.comparingInt(key -> distance(fold(key), fold(given))))
            .map(key -> " Did you mean '" + key + "'?")
            .orElse("");
    return owner
        .child(entry, given)
        .error("is not a known key." + hint + " The keys here are " + String.join(", ", keys));
  }

  /** A key is meant if a third of its letters are off at most, or if one starts with the other. */
  private static boolean isLike(String key, String given) {
    return 3 * distance(key, given) <= Math.max(key.length(), given.length())
        || (Math.min(key.length(), given.length()) >= SHORTEST_STEM
            && (key.startsWith(given) || given.startsWith(key)));
  }

  private static int distance(String key, String given) {
    return DISTANCE.apply(key, given);
  }

  /** Returns a value that may be absent or null. */
  public Optional<Node> optional(String key) {
    return Optional.ofNullable(values.get(key));
  }

  /** Returns a value that must be there. */
  public Node required(String key) {
    return optional(key).orElseThrow(() -> owner.error("needs the key '" + key + "'"));
  }

  /** Returns whether a key has a value. */
  public boolean has(String key) {
    return values.containsKey(key);
  }

  /** Returns the keys that have values, in the order of the document. */
  public List<String> keys() {
    return List.copyOf(values.keySet());
  }

  /** Refuses every key but the given ones, for the given reason. */
  public void allowOnly(String problem, String... allowed) {
    for (String key : values.keySet()) {
      if (!List.of(allowed).contains(key)) {
        throw required(key).error(problem);
      }
    }
  }
}
