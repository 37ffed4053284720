package org.tubempc.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.tubempc.InvalidInputException;

/** Look-up of back ends by name. */
public final class Plugins {
  private Plugins() {}

  /** Returns the provider that has the given name, in any letter case. */
  public static <T> T named(
      String subject, Iterable<T> providers, Function<T, String> nameOf, String name) {
    List<String> known = new ArrayList<>();
    for (T provider : providers) {
      if (nameOf.apply(provider).equalsIgnoreCase(name)) {
        return provider;
      }
      known.add(nameOf.apply(provider));
    }
    throw new InvalidInputException(
        subject,
        "there is none named '"
            + name
            + "'; the class path has "
            + (known.isEmpty() ? "none at all" : String.join(", ", known)));
  }
}
