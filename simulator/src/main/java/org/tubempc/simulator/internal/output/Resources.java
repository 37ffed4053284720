package org.tubempc.simulator.internal.output;

import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.io.IOException;
import java.util.Objects;
import java.io.InputStream;

/** Text that ships in the jar. */
public final class Resources {
  private Resources() {}

  /** Returns the resource with an absolute name. */
  public static String text(String name) {
    try (InputStream in = Objects.requireNonNull(Resources.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
