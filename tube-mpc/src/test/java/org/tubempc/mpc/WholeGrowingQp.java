package org.tubempc.mpc;

import java.util.Optional;
import org.tubempc.mpc.dense.DenseController;
import org.tubempc.mpc.dense.StepQp;

/** The first step of a design under state feedback, by the QP written out densely. */
final class WholeGrowingQp {
  private final TubeDesign design;

  WholeGrowingQp(TubeDesign design) {
    this.design = design;
  }

  /** Returns the input, or nothing if there is no plan. */
  Optional<double[]> input(double[] x) {
    var dense = new DenseController(design);
    dense.beginStep(x);
    return dense.problem(false).optimum().map(StepQp.Optimum::input);
  }
}
