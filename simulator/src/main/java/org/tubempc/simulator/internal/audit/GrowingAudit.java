package org.tubempc.simulator.internal.audit;

import org.tubempc.internal.Vectors;
import org.tubempc.mpc.Controller;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Membership;
import org.tubempc.sets.MinkowskiSum;

/**
 * A growing tube starts at the state, so a step leaves it exactly if the true w is outside W. With
 * a forecast, E times its error counts on both sides. With a set of models, their true error counts
 * on one side, and what the plan allowed for it on the other.
 */
final class GrowingAudit implements TubeAudit {
  private static final double TOLERANCE = 1e-8;
  private static final double ROUNDING = 1e-11;

  private final InputLine line;
  private final Magnitudes magnitudes;
  private final Membership membership;
  private final double[] push;
  private final double[] slack;
  private TubeDesign design;
  private boolean hasModels;
  private ConvexSet unforeseen;
  private ConvexSet allowed;
  private Box bounds;

  GrowingAudit(TubeDesign design, InputLine line, Magnitudes magnitudes) {
    this.design = design;
    this.line = line;
    this.magnitudes = magnitudes;
    hasModels = !design.system().models().isEmpty();
    unforeseen = Unforeseen.of(design);
    allowed = unforeseen;
    bounds = allowed.boundingBox();
    push = new double[bounds.dimension()];
    slack = new double[push.length];
    membership = new Membership(push.length);
  }

  @Override
  public void load(TubeDesign newDesign) {
    if (newDesign != design) {
      design = newDesign;
      hasModels = !design.system().models().isEmpty();
      unforeseen = Unforeseen.of(design);
      allow(unforeseen);
    }
  }

  @Override
  public void follow(Controller controller, double[] plannedState, double[] plannedInput) {
    if (hasModels) {
      allow(MinkowskiSum.of(unforeseen, controller.modelError()));
    }
  }

  private void allow(ConvexSet set) {
    allowed = set;
    bounds = set.boundingBox();
  }

  @Override
  public boolean isLeft(double[] state, double[] input, double[] next) {
    design.system().predict(state, line.acting(), line.expected(), push);
    for (int i = 0; i < push.length; i++) {
      push[i] = next[i] - push[i];
      slack[i] =
          TOLERANCE * (bounds.upper(i) - bounds.lower(i))
              + ROUNDING * (magnitudes.of(i) + Math.abs(next[i]));
    }
    return !Double.isFinite(Vectors.maxAbs(push)) || membership.isOutside(allowed, push, slack);
  }
}
