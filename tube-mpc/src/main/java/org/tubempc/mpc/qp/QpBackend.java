package org.tubempc.mpc.qp;

import java.util.ServiceLoader;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Plugins;

/**
 * A solver for the controller's QP, which after scaling is the least-distance problem
 *
 * <pre>minimise y'y / 2  subject to  lower &lt;= My &lt;= upper.</pre>
 *
 * <p>To offer one by name, list it as a provider for {@link java.util.ServiceLoader}. Built in are
 * {@code active-set}, the default, and {@code ojalgo}. An answer is used only if it is feasible.
 */
public interface QpBackend {
  /** Returns the name that selects this back end. */
  String name();

  /**
   * Sets up a solver for one matrix M. It is called again when M changes, and may be called from
   * several threads.
   *
   * @param rows M, which the solver may keep; each row has length 1 or is zero
   */
  QpSolver newSolver(double[][] rows);

  /**
   * Finds a back end on the class path.
   *
   * @throws InvalidInputException if none has this name
   */
  static QpBackend named(String name) {
    return Plugins.named("qpBackend", ServiceLoader.load(QpBackend.class), QpBackend::name, name);
  }
}
