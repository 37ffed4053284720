package org.tubempc.simulator.internal.output;

import java.util.ArrayList;
import java.util.List;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.simulator.internal.audit.Unforeseen;

/** Explains how a design allows for its set of models. */
public final class ModelsNote {
  private ModelsNote() {}

  /** Returns the number of models, and whether the tube follows the plan or why it does not. */
  public static String of(TubeDesign design) {
    int count = design.system().models().size();
    if (Unforeseen.dependsOnPlan(design)) {
      return count + ", and the tube follows the plan";
    }
    if (!design.hasFixedModelError()) {
      return String.valueOf(count);
    }
    List<String> causes = new ArrayList<>();
    if (design.shape() == Shape.RIGID) {
      causes.add("the rigid tube");
    }
    if (design.noise().isPresent()) {
      causes.add("output feedback");
    }
    if (design.system().inputDelay() > 0) {
      causes.add("the input delay");
    }
    return count
        + ", whose error is fixed at its largest over the limits, because of "
        + String.join(" and ", causes);
  }
}
