package org.tubempc.simulator.internal.document;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;

/**
 * A value of a document that knows its file, line and key, and so can say what is wrong with it.
 */
public final class Node {
  private final DocumentSource source;
  private final ParsedValue parsed;
  private final String path;
  private final int line;

  Node(DocumentSource source, ParsedValue parsed, String path, int line) {
    this.source = source;
    this.parsed = parsed;
    this.path = path;
    this.line = line;
  }

  /** Reads a file of YAML or JSON. */
  public static Node read(Path file) {
    List<String> remarks = new ArrayList<>();
    String text =
        TextFiles.text(
            TextFiles.bytes(file),
            problem -> new InvalidInputException(file.toString(), problem),
            remarks::add);
    InvalidInputException asJson = null;
    if (JsonSyntax.startsLikeAnObject(text)) {
      try {
        var source = new DocumentSource(file, remarks);
        return new Node(source, JsonSyntax.parse(source, text), "", 0);
      } catch (InvalidInputException failure) {
        // YAML may start with a brace too.
        asJson = failure;
      }
    }
    try {
      return readYaml(file, remarks, text);
    } catch (InvalidInputException asYaml) {
      throw asJson == null ? asYaml : asJson;
    }
  }

  /** The parser refuses most of the tabs that YAML allows, so a second try is without them. */
  private static Node readYaml(Path file, List<String> remarks, String text) {
    var source = new DocumentSource(file, remarks);
    try {
      return new Node(source, YamlSyntax.parse(source, text), "", 0);
    } catch (InvalidInputException failure) {
      String spaced = YamlSyntax.withoutSeparatingTabs(text);
      if (spaced.equals(text)) {
        throw failure;
      }
      source = new DocumentSource(file, remarks);
      return new Node(source, YamlSyntax.parse(source, spaced), "", 0);
    }
  }

  /** Reads one line of JSON. */
  public static Node parseLine(String json) {
    var source = new DocumentSource((Path) null);
    return new Node(source, JsonSyntax.parse(source, TextFiles.normalize(json)), "", 0);
  }

  /** Returns a document without keys, which names files from a folder. */
  public static Node emptyIn(Path folder) {
    return new Node(new DocumentSource(folder), ParsedValue.Mapping.of(0, List.of()), "", 0);
  }

  /** Returns the value of a key, or a mapping without keys in its place. */
  public Node groupAt(String key) {
    return find(key)
        .filter(value -> !value.isNull())
        .orElseGet(
            () -> child(new ParsedValue.Entry(0, key, ParsedValue.Mapping.of(0, List.of())), key));
  }

  /** Returns a copy of a mapping in which the keys of a JSON object replace or join its own. */
  public Node replacing(String json) {
    var copy = new DocumentSource(source);
    List<ParsedValue.Entry> given =
        new Node(copy, JsonSyntax.parseWithoutLines(copy, json), path, line).entries();
    List<String> keys = given.stream().map(entry -> Fields.fold(entry.key())).toList();
    List<ParsedValue.Entry> all = new ArrayList<>(entries());
    all.removeIf(entry -> keys.contains(Fields.fold(entry.key())));
    all.addAll(given);
    return parsed instanceof ParsedValue.Mapping
        ? new Node(copy, ParsedValue.Mapping.of(parsed.line(), all), path, line)
        : this;
  }

  /** Returns the files that this document consists of. */
  public List<Path> files() {
    return source.files();
  }

  /** Returns an error at this value. */
  public InvalidInputException error(String problem) {
    return source.error(line, path, problem);
  }

  /**
   * Runs a library call, and reports its refusal at this value, or at the key in it that it names.
   */
  public <T> T checked(Supplier<T> call) {
    try {
      return call.get();
    } catch (InvalidInputException refusal) {
      throw find(refusal.subject()).orElse(this).error(refusal.problem());
    }
  }

  /** Returns the value under a path of keys that dots separate, if there is one. */
  public Optional<Node> find(String keys) {
    String first = keys.contains(".") ? keys.substring(0, keys.indexOf('.')) : keys;
    Optional<Node> found =
        entries().stream()
            .filter(entry -> Fields.fold(entry.key()).equals(Fields.fold(first)))
            .findFirst()
            .map(entry -> child(entry, first));
    return first.equals(keys)
        ? found
        : found.flatMap(node -> node.find(keys.substring(first.length() + 1)));
  }

  /** Returns the value as the parser gave it. */
  public ParsedValue parsed() {
    return parsed;
  }

  /** Returns the folder that other files are named from, or null if the document may name none. */
  public @Nullable Path folder() {
    return source.folder();
  }

  /** Records a file that this value names, and what its reader skipped or guessed. */
  public void noteFile(Path file, List<String> remarks) {
    source.noteFile(file, remarks);
  }

  /** Records what was skipped or guessed in this value. */
  public void note(String remark) {
    source.note(String.valueOf(error(remark).getMessage()));
  }

  /** Returns what has been skipped or guessed so far, in a line for each file or value. */
  public List<String> notes() {
    return source.notes();
  }

  /** Counts numbers that this value stands for against the document's limit. */
  public void countValues(long count) {
    source.spend(count, parsed.line());
  }

  List<ParsedValue.Entry> entries() {
    return parsed instanceof ParsedValue.Mapping mapping ? mapping.entries() : List.of();
  }

  Node child(ParsedValue.Entry entry, String key) {
    return new Node(source, entry.value(), path.isEmpty() ? key : path + "." + key, entry.line());
  }

  /** Returns the same key at the line of one of its parts. */
  public Node part(ParsedValue part) {
    return new Node(source, part, path, part.line());
  }

  /** Returns the entries of a mapping that may have the given keys and no others. */
  public Fields fields(String... keys) {
    return new Fields(this, List.of(keys), List.of());
  }

  /** As {@link #fields}, with one key whose null is a value, and not the same as leaving it out. */
  public Fields fieldsKeepingNull(String nullable, String... keys) {
    return new Fields(this, List.of(keys), List.of(nullable));
  }

  /** Returns the items of a list. */
  public List<Node> items() {
    if (!(parsed instanceof ParsedValue.Sequence sequence)) {
      throw error("must be a list");
    }
    List<Node> items = new ArrayList<>();
    for (ParsedValue item : sequence.items()) {
      items.add(new Node(source, item, path + "[" + (items.size() + 1) + "]", item.line()));
    }
    return items;
  }

  /** Returns whether the value is an explicit null. */
  public boolean isNull() {
    return parsed instanceof ParsedValue.Scalar scalar && scalar.text() == null;
  }

  /** Returns a single value as text. */
  public String text() {
    if (!(parsed instanceof ParsedValue.Scalar scalar) || scalar.text() == null) {
      throw error(
          "must be a single value, not "
              + (isNull()
                  ? "null"
                  : parsed instanceof ParsedValue.Sequence ? "a list" : "a group of keys"));
    }
    String text = scalar.text().strip();
    return text.indexOf('\n') < 0 ? text : text.replaceAll("\\s*\\n\\s*", " ");
  }

  /** Returns a finite number. */
  public double number() {
    String text = text();
    double value = checked(() -> Numbers.parse(text));
    if (!Double.isFinite(value)) {
      throw error("must be a finite number");
    }
    return value;
  }

  /** Returns a whole number, which may be written as 1e4 or 12.0. */
  public long whole() {
    String text = text();
    return checked(() -> Numbers.parseWhole(text));
  }

  /** Returns a whole number in a closed range. */
  public int whole(int least, int most) {
    long value = whole();
    if (value < least || value > most) {
      throw error("is " + value + ", but must be from " + least + " to the limit of " + most);
    }
    return (int) value;
  }

  /** Returns true or false. */
  public boolean flag() {
    return switch (Fields.fold(text())) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw error("must be true or false, not " + Numbers.quote(text()));
    };
  }

  /** Returns the constant of an enum that is named in any letter case. */
  public <E extends Enum<E>> E choice(Class<E> type) {
    String text = text();
    return checked(() -> Names.parse(type, text));
  }

  /** Returns whether the value is text without a digit, and so no attempt at a number. */
  public boolean isLetters() {
    return parsed instanceof ParsedValue.Scalar
        && !isNull()
        && text().chars().noneMatch(Character::isDigit);
  }

  /** Returns whether the value is one word, in any letter case. */
  public boolean isWord(String word) {
    return parsed() instanceof ParsedValue.Scalar scalar
        && scalar.text() != null
        && word.equalsIgnoreCase(scalar.text().strip());
  }
}
