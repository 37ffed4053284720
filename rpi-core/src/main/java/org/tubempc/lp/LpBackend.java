package org.tubempc.lp;

import java.util.Optional;
import java.util.ServiceLoader;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Plugins;

/**
 * An LP solver for the paper's single LP. To offer one by name, list it as a provider for {@link
 * java.util.ServiceLoader}. The built-in one is {@code ojalgo}. Answers are checked before they are
 * used.
 */
public interface LpBackend {
  /** Returns the name that selects this back end. */
  String name();

  /**
   * Returns a maximiser, or nothing if the solver failed. The programs that are passed are always
   * feasible and bounded. May be called from several threads.
   */
  Optional<double[]> solve(LinearProgram program);

  /**
   * Finds a back end on the class path.
   *
   * @throws InvalidInputException if none has this name
   */
  static LpBackend named(String name) {
    return Plugins.named("lpBackend", ServiceLoader.load(LpBackend.class), LpBackend::name, name);
  }
}
