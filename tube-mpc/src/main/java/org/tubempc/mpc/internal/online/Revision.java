package org.tubempc.mpc.internal.online;

import org.tubempc.mpc.internal.planning.Planner;
import org.tubempc.mpc.internal.planning.TerminalRows;
import org.tubempc.mpc.internal.tightening.Tube;
import org.tubempc.mpc.internal.tightening.Uncertainty;

/** A design with the uncertainty last announced: all that an update hands to the control thread. */
public final class Revision {
  public final Tube tube;
  public final TerminalRows terminal = new TerminalRows();
  public Planner planner;

  /** Differs from the tube's own uncertainty after a rejection. */
  public final Uncertainty announced;

  public boolean rejected;

  /** Equal for revisions with the same tube. */
  public long designNumber;

  Revision(Tube design, Planner planner) {
    tube = design.copy();
    announced = new Uncertainty(design.shape, design.uncertainty.disturbance);
    announced.copyFrom(design.uncertainty);
    this.planner = planner;
    terminal.load(planner.prediction, tube, terminal);
  }

  void copyFrom(Revision other) {
    tube.copyFrom(other.tube);
    planner = other.planner;
    terminal.load(planner.prediction, tube, other.terminal);
    announced.copyFrom(other.announced);
    rejected = other.rejected;
    designNumber = other.designNumber;
  }
}
