package org.tubempc.mpc.internal.tightening;

import org.tubempc.internal.Vectors;
import org.tubempc.internal.lp.Bases;
import org.tubempc.internal.rpi.AdmissibleSet;
import org.tubempc.internal.rpi.SolvedSet;
import org.tubempc.rpi.RpiSet;
import org.tubempc.sets.ConvexSet;

/**
 * The numbers of one design, with the bases that proved them, from which the next design starts.
 * Reused in place, so that an update needs no new memory.
 */
public final class Tube {
  public final TubeShape shape;
  public final Uncertainty uncertainty;

  /** q of the tube {e : Pe <= q}, and its certificate H. */
  public final double[] offsets;

  public final Bases policy;

  public LimitGeometry limits;

  /** For each limit the support of the tube, and its bound less that. */
  public double[] margins;

  public double[] tightened;
  public AdmissibleSet terminal;
  Bases marginBases;
  double[] terminalBounds;

  /** Creates a tube that is still to be designed. */
  public Tube(LimitGeometry limits, ConvexSet disturbance) {
    shape = limits.shape;
    uncertainty = new Uncertainty(shape, disturbance);
    offsets = new double[shape.rowCount()];
    policy = shape.firstPolicy.copy();
    use(limits);
  }

  /** Returns an independent copy. */
  public Tube copy() {
    var copy = new Tube(limits, uncertainty.disturbance);
    copy.copyFrom(this);
    return copy;
  }

  /** Copies another tube of the same shape. */
  public void copyFrom(Tube other) {
    if (limits != other.limits) {
      use(other.limits);
    }
    uncertainty.copyFrom(other.uncertainty);
    Vectors.copy(other.offsets, offsets);
    policy.copyFrom(other.policy);
    Vectors.copy(other.margins, margins);
    Vectors.copy(other.tightened, tightened);
    terminal.copyFrom(other.terminal);
    marginBases.copyFrom(other.marginBases);
  }

  /** Changes to other limits, for which the tube is then still to be designed. */
  public void use(LimitGeometry newLimits) {
    limits = newLimits;
    margins = new double[newLimits.table.count()];
    tightened = new double[margins.length];
    terminal = new AdmissibleSet(newLimits.terminalSeed);
    marginBases = Bases.uniform(margins.length, shape.error.dimension);
    terminalBounds = new double[newLimits.chainCount()];
  }

  /** Returns an immutable view of the invariant set as it is now. */
  public RpiSet invariantSet() {
    return new SolvedSet(
        shape.error.loop(uncertainty.disturbance, uncertainty.noise),
        limits.directions,
        shape.template,
        offsets,
        policy,
        0);
  }
}
