package org.tubempc.mpc;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.tubempc.internal.Matrices;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polytope;

/**
 * A {@link RandomPlant} as text, which stays the same plant whatever becomes of its generator. A
 * line has the name of a field and its value, and a field without a line keeps its default. Rows
 * are set apart by semicolons. A box is its two corners, and a polytope has rows (f, g).
 */
final class PlantText {
  private PlantText() {}

  /** Returns the lines of a file in the resources' folder {@code plants}, without its comments. */
  static List<String> lines(String name) {
    try (InputStream in = PlantText.class.getResourceAsStream("/plants/" + name + ".txt")) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .filter(line -> !line.startsWith("#"))
          .toList();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  /** Reads the lines up to the first empty one. */
  static RandomPlant read(List<String> lines) {
    Map<String, String> values =
        lines.stream()
            .takeWhile(line -> !line.isEmpty())
            .map(line -> line.split(" ", 2))
            .collect(Collectors.toMap(parts -> parts[0], parts -> parts[1]));
    var plant =
        new RandomPlant(Integer.parseInt(values.remove("n")), Integer.parseInt(values.remove("m")));
    try {
      for (var entry : values.entrySet()) {
        Field field = RandomPlant.class.getDeclaredField(entry.getKey());
        field.set(plant, parse(field.getType(), entry.getValue()));
      }
    } catch (ReflectiveOperationException failure) {
      throw new IllegalArgumentException(failure);
    }
    return plant;
  }

  static List<String> write(RandomPlant plant) {
    var defaults = new RandomPlant(plant.n, plant.m);
    List<String> lines = new ArrayList<>(List.of("n " + plant.n, "m " + plant.m));
    try {
      for (Field field : RandomPlant.class.getDeclaredFields()) {
        if (!Modifier.isFinal(field.getModifiers())
            && !Objects.deepEquals(field.get(plant), field.get(defaults))) {
          lines.add(field.getName() + " " + format(field.get(plant)));
        }
      }
    } catch (IllegalAccessException failure) {
      throw new IllegalArgumentException(failure);
    }
    return lines;
  }

  static String format(Object value) {
    if (value instanceof double[] row) {
      return Arrays.stream(row).mapToObj(Double::toString).collect(Collectors.joining(" "));
    } else if (value instanceof double[][] rows) {
      return Stream.of(rows).map(PlantText::format).collect(Collectors.joining("; "));
    } else if (value instanceof Box box) {
      return format(new double[][] {box.lower(), box.upper()});
    } else if (value instanceof Polytope set) {
      return format(
          Matrices.beside(set.normals(), Matrices.transpose(new double[][] {set.offsets()})));
    }
    return value.toString();
  }

  static double[][] rows(String text) {
    return Stream.of(text.split("; "))
        .map(row -> Stream.of(row.split(" ")).mapToDouble(Double::parseDouble).toArray())
        .toArray(double[][]::new);
  }

  private static Object parse(Class<?> type, String text) {
    return switch (type.getSimpleName()) {
      case "int" -> Integer.valueOf(text);
      case "double" -> Double.valueOf(text);
      case "boolean" -> Boolean.valueOf(text);
      case "Shape" -> Shape.valueOf(text);
      case "Anchor" -> Anchor.valueOf(text);
      case "double[]" -> rows(text)[0];
      case "double[][]" -> rows(text);
      case "Box" -> Box.of(rows(text)[0], rows(text)[1]);
      case "Polytope" -> polytope(rows(text));
      default -> throw new IllegalArgumentException("no text form for " + type);
    };
  }

  private static Polytope polytope(double[][] rows) {
    int width = rows[0].length - 1;
    return Polytope.of(
        Matrices.block(rows, 0, 0, rows.length, width), Matrices.transpose(rows)[width]);
  }
}
