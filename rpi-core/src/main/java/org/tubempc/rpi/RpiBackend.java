package org.tubempc.rpi;

import java.util.ServiceLoader;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Plugins;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polytope;

/**
 * A source of invariant sets, in place of the built-in search. To offer one by name, list it as a
 * provider for {@link java.util.ServiceLoader}. A set is used only once its certificate is
 * verified.
 */
public interface RpiBackend {
  /** Returns the name that selects this back end. */
  String name();

  /**
   * Returns a bounded polytope that x+ = Ax + w cannot leave for any w in W. Its normals may differ
   * from call to call. May be called from several threads.
   *
   * @param a a stable matrix, which the back end may keep
   * @throws NoSolutionException with the reason, if it has no set
   */
  Polytope invariantSet(double[][] a, ConvexSet disturbance);

  /**
   * Finds a back end on the class path.
   *
   * @throws InvalidInputException if none has this name
   */
  static RpiBackend named(String name) {
    return Plugins.named(
        "rpiBackend", ServiceLoader.load(RpiBackend.class), RpiBackend::name, name);
  }
}
