package org.tubempc.mpc.internal.runtime;

import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.problem.AffineTerms;
import org.tubempc.mpc.internal.problem.Plan;

/**
 * The plan in force as users see it, in their units. A growing tube plans from the state less the
 * tube's centre. It is shown from the state itself, and the difference fades under A + BK.
 */
public final class PlanView {
  private final HandOver designs;
  private final InputHistory inputs;
  private final double[] deviation;
  private final double[] lead;
  private final double[] scratch;

  PlanView(HandOver designs, InputHistory inputs) {
    this.designs = designs;
    this.inputs = inputs;
    deviation = new double[designs.active().model().planned()];
    lead = new double[deviation.length];
    scratch = new double[deviation.length];
  }

  /** Writes the nominal state at a stage. */
  public void state(int stage, double[] out) {
    Plan plan = rollTo(stage);
    for (int i = 0; i < out.length; i++) {
      out[i] =
          plan.state(i, deviation)
              + lead[i]
              + affine().origin()[i]
              + designs.active().model().originState()[i];
    }
  }

  /** Writes the nominal input at a stage. */
  public void input(int stage, double[] out) {
    Plan plan = rollTo(stage);
    Structure structure = designs.active().design.structure();
    for (int j = 0; j < out.length; j++) {
      out[j] =
          plan.input(j, deviation, stage)
              + affine().origin()[lead.length + j]
              + Vectors.dot(structure.error().gain()[j], lead);
    }
    inputs.addFeedforward(structure.model(), inputs.lastMeasured(), out);
    Vectors.addScaled(1, structure.model().originInput(), out);
  }

  private AffineTerms affine() {
    return designs.active().planner.affine();
  }

  private Plan rollTo(int stage) {
    Design design = designs.active().design;
    Plan plan = designs.active().planner.plan();

    Vectors.copy(plan.deviation(), deviation);
    for (int i = 0; i < lead.length; i++) {
      lead[i] = design.reportedOffset(i);
    }
    for (int k = 0; k < stage; k++) {
      plan.advance(deviation, k);
      affine().addTo(k, deviation);
      for (int i = 0; i < lead.length; i++) {
        scratch[i] = Vectors.dot(lead, design.structure().error().a()[i]);
      }
      Vectors.copy(scratch, lead);
    }
    return plan;
  }
}
