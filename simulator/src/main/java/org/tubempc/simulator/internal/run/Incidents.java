package org.tubempc.simulator.internal.run;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.simulator.internal.audit.Breach;

/**
 * Puts into words what went wrong in the present step of a loop. A state counts for the step that
 * measures it, which is one after the step that led to it.
 */
final class Incidents {
  private Incidents() {}

  /** Describes the earliest limit that the step broke. */
  static Incident ofViolation(ClosedLoop loop, TubeDesign labelled) {
    Breach breach = Collections.min(loop.breaches(), Comparator.comparingInt(Breach::ahead));
    List<String> labels = new ArrayList<>(labelled.system().stateLabels());
    labels.addAll(labelled.system().inputLabels());
    labels.addAll(labelled.outputLabels());
    return new Incident(
        loop.run(), loop.index() + breach.ahead(), loop.subsystem(), () -> breach.describe(labels));
  }

  /** Describes what took the next state out of the tube. */
  static Incident ofTubeExit(ClosedLoop loop) {
    String words = describeMove(loop);
    return new Incident(loop.run(), loop.index() + 1, loop.subsystem(), () -> words);
  }

  private static String describeMove(ClosedLoop loop) {
    // A plant of the user's need not follow the model, nor use the drawn w.
    if (loop.model().isReplaced()) {
      double[] predicted = new double[loop.state().length];
      loop.predict(predicted);
      return "the step before ended "
          + Text.vector(Vectors.minus(loop.nextState(), predicted))
          + " from the nominal prediction";
    }
    return "the step before had w = "
        + Text.vector(loop.disturbance())
        + loop.model()
            .error(loop.state(), loop.actingInput(), loop.expected())
            .map(
                error ->
                    ", and the true model added "
                        + Text.vector(error)
                        + " to the nominal prediction")
            .orElse("");
  }

  /**
   * Describes what raised the controller's alarm.
   *
   * @param withModels whether it had been told of a set of models during the step before
   */
  static String describeAlarm(ClosedLoop loop, boolean withModels) {
    double[] w = new double[loop.state().length];
    if (!loop.lastDisturbance(w)) {
      return loop.reason().orElse("y was further from its prediction than W and the noise allow");
    }
    OptionalDouble scale = loop.disturbanceScale();
    if (withModels) {
      return "the step before ended "
          + Text.vector(w)
          + " from the nominal prediction, and beside the best mixture of the models "
          + (scale.isPresent()
              ? "that takes " + Text.number(scale.getAsDouble()) + " times W"
              : "no multiple of W explains that");
    }
    return "the step before had w = "
        + Text.vector(w)
        + (scale.isPresent()
            ? ", and the least multiple of W that holds it is " + Text.number(scale.getAsDouble())
            : ", which no multiple of W holds");
  }
}
