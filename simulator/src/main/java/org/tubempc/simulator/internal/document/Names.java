package org.tubempc.simulator.internal.document;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.tubempc.InvalidInputException;

/** The spelling of enum constants in files, flags and results: WORST_CASE is worst-case. */
public final class Names {
  private Names() {}

  /** Returns the spelling of a constant. */
  public static String of(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Returns the constant with a spelling, in any letter case. */
  public static <E extends Enum<E>> E parse(Class<E> type, String text) {
    List<E> all = List.of(type.getEnumConstants());
    return all.stream()
        .filter(
            constant -> Fields.fold(of(constant)).equals(Fields.fold(text).replace("ised", "ized")))
        .findFirst()
        .orElseThrow(
            () ->
                new InvalidInputException(
                    "value",
                    "must be one of "
                        + all.stream().map(Names::of).collect(Collectors.joining(", "))
                        + ", not "
                        + Numbers.quote(text)));
  }
}
