package org.tubempc.simulator.internal.report;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;
import org.tubempc.simulator.internal.audit.Unforeseen;

/** How far the state can be from a plan or a prediction under one design. It works on demand. */
final class Spread {
  private final TubeDesign design;
  private final boolean dependsOnPlan;
  private final List<double[][]> powers = new ArrayList<>();
  private final List<Bounds> sums = new ArrayList<>();
  private @Nullable Bounds ofNextStage;

  Spread(TubeDesign design) {
    this.design = design;
    dependsOnPlan = Unforeseen.dependsOnPlan(design);
  }

  boolean dependsOnPlan() {
    return dependsOnPlan;
  }

  TubeDesign design() {
    return design;
  }

  /** Returns the bounds of the tube at stage 1 of a plan, unless that depends on the plan. */
  Bounds ofNextStage() {
    if (ofNextStage == null) {
      ofNextStage = Bounds.of(design.stateError(1));
    }
    return ofNextStage;
  }

  /**
   * Returns the bounds of the error after k steps under known inputs: A^k (the present error) + the
   * sum over i &lt; k of A^i W, and for each step but the first what a measured d may add.
   *
   * @param modelError counts as a part of W. Where k can exceed 0, every plan has the same.
   */
  Bounds after(int steps, Bounds error, ConvexSet modelError) {
    while (sums.size() <= steps) {
      extend(modelError);
    }
    return sums.get(steps).plus(error.image(powers.get(steps)));
  }

  private void extend(ConvexSet modelError) {
    LinearSystem system = design.system();
    int k = sums.size();
    if (k == 0) {
      powers.add(Matrices.identity(system.stateCount()));
      sums.add(new Bounds(new double[system.stateCount()], new double[system.stateCount()]));
      return;
    }
    ConvexSet unforeseen = MinkowskiSum.of(Unforeseen.of(design), modelError);
    Bounds sum = sums.get(k - 1).plus(Bounds.of(LinearImage.of(powers.get(k - 1), unforeseen)));
    if (k > 1 && system.forecastError().isEmpty() && system.measuredRange().isPresent()) {
      double[][] effect = Matrices.times(powers.get(k - 2), system.e().orElseThrow());
      ConvexSet range = LinearImage.of(effect, system.measuredRange().orElseThrow());
      sum =
          sum.plus(Bounds.of(range))
              .plus(Vectors.negated(Matrices.times(effect, system.measuredCenter())));
    }
    sums.add(sum);
    powers.add(Matrices.times(powers.get(k - 1), system.a()));
  }
}
