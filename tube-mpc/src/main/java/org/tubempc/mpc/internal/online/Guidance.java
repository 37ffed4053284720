package org.tubempc.mpc.internal.online;

import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Feedforward;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.Plant;
import org.tubempc.mpc.internal.planning.Goal;
import org.tubempc.mpc.internal.tightening.Geometry;

/**
 * Keeps the planners aimed at the reference, through changes of the design, of the measured
 * disturbance and of the estimate of a constant one. Only the control thread uses it.
 */
public final class Guidance {
  private final Designs designs;
  private final Actuation actuation;
  private final Goal goal;
  private final boolean tracking;
  private final boolean offsetFree;
  private final boolean loaded;
  private final double[] scratch;

  /** Starts with the output at the operating point as the reference. */
  public Guidance(Designs designs, Actuation actuation, boolean offsetFree) {
    this.designs = designs;
    this.actuation = actuation;
    this.offsetFree = offsetFree;
    Geometry geometry = designs.active().design.geometry();
    goal = new Goal(geometry);
    tracking = geometry.steady().isTracking();
    loaded = actuation.load().length > 0;
    scratch = new double[geometry.steady().output().length];
    restart();
  }

  /** Goes back to that reference, and to the usual measured disturbance. */
  public void restart() {
    Geometry geometry = designs.newest().design.geometry();
    Plant plant = geometry.model().plant();
    for (int i = 0; i < scratch.length; i++) {
      double[] row = geometry.steady().output()[i];
      scratch[i] =
          Vectors.dot(plant.operatingState(), row)
              + Vectors.dot(plant.operatingInput(), 0, row, plant.states(), plant.inputs());
    }
    goal.hold(scratch);
    actuation.forgetLoad();
  }

  /** Takes a reference, unless no target can be found for it. */
  public boolean setReference(double[] reference) {
    boolean reachable = designs.newest().planner.aim().canReach(designs.newest().design, reference);
    if (reachable) {
      goal.hold(reference);
    }
    return reachable;
  }

  /** Takes a reference for each of the next steps. */
  public void setPreview(double[][] references) {
    goal.preview(references);
  }

  /** Returns the present reference. The array is this object's own. */
  public double[] reference() {
    return goal.reference(0);
  }

  /** Notes that a design has been received. */
  public void noteNewDesign() {
    goal.invalidate();
  }

  /** Forgets what it has learnt from earlier steps. */
  public void forgetPast() {
    goal.forgetPast();
  }

  /** Takes in a value of the measured disturbance, or a range, that has changed. */
  public void followLoad() {
    if (loaded && actuation.judgeLoad(designs.newest().plant)) {
      goal.setLoad(actuation.load());
    }
  }

  /** Moves on to the step that begins. */
  public void beginStep(Sensing sensing) {
    followLoad();
    goal.beginStep();
    double[] surprise = offsetFree ? sensing.surprise() : null;
    if (surprise != null) {
      goal.observe(surprise, designs.newest().design.tightening().expectedSurprise());
    }
  }

  /**
   * Aims a design's planner at what the newest design admits, which leads the state to a switch.
   */
  public void aim(Revision revision) {
    if (tracking) {
      Revision newest = designs.newest();
      Revision limiting = newest.model() == revision.model() ? newest : revision;
      revision.planner.aim().update(goal, limiting.design, limiting.planner.aim());
    }
  }

  /** Notes that the design in force has planned the step. */
  public void finishStep() {
    designs.active().planner.aim().finishStep(goal);
  }

  /** Returns an entry of the pair (x, u) at which the loop is to come to rest. */
  public double targetEntry(int entry) {
    followLoad();
    Revision newest = designs.newest();
    Model model = newest.model();
    int input = entry - model.states();
    double origin = input < 0 ? model.originState()[entry] : model.originInput()[input];
    if (tracking) {
      aim(newest);
      return origin + newest.planner.aim().restingEntry(entry);
    }
    Feedforward feedforward = model.feedforward();
    return input < 0 || feedforward == null
        ? origin
        : origin + feedforward.answer(input, actuation.load());
  }

  /** Takes over the goal of another of the same sizes. */
  public void copyFrom(Guidance other) {
    goal.copyFrom(other.goal);
    if (!offsetFree) {
      goal.forgetDrift();
    }
  }
}
