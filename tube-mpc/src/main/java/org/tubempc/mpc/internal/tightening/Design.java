package org.tubempc.mpc.internal.tightening;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.internal.limits.LimitTable;
import org.tubempc.mpc.internal.model.Load;
import org.tubempc.mpc.internal.model.Plant;
import org.tubempc.mpc.internal.tube.Tube;
import org.tubempc.mpc.internal.tube.Uncertainty;
import org.tubempc.rpi.RpiSet;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;

/**
 * A geometry, fitted to one uncertainty. Reused in place, so that an update needs no new memory.
 */
public final class Design {
  private final Uncertainty uncertainty;
  private Geometry geometry;
  private Tube tube;
  private Tightening tightening;

  /** Creates a design that is still to be fitted by a {@link Designer}. */
  public Design(Geometry geometry, Uncertainty uncertainty) {
    this.geometry = geometry;
    this.uncertainty = uncertainty.copy();
    tube = geometry.shape().newTube();
    tightening = new Tightening(geometry);
  }

  /** Returns an independent copy. */
  public Design copy() {
    var copy = new Design(geometry, uncertainty);
    copy.tube.copyFrom(tube);
    copy.tightening.copyFrom(tightening);
    return copy;
  }

  /** Becomes a copy of another design. */
  public void copyFrom(Design other) {
    use(other.geometry);
    uncertainty.copyFrom(other.uncertainty);
    tube.copyFrom(other.tube);
    tightening.copyFrom(other.tightening);
  }

  /** Changes to a geometry. If it is another one, the design is then still to be fitted. */
  public void use(Geometry next) {
    if (next != geometry) {
      Tube old = tube;
      geometry = next;
      tube = next.shape().newTube();
      tube.copyFrom(old);
      tightening = new Tightening(next);
    }
  }

  /** Returns what W does not change. */
  public Geometry geometry() {
    return geometry;
  }

  /** Returns the limits. */
  public LimitTable limits() {
    return geometry.limits();
  }

  /** Returns the uncertainty that it is for. */
  public Uncertainty uncertainty() {
    return uncertainty;
  }

  /** Returns the tube. */
  public Tube tube() {
    return tube;
  }

  /** Returns what the tube leaves of the limits. */
  public Tightening tightening() {
    return tightening;
  }

  /** Returns an immutable view of the invariant set as it is now. */
  public RpiSet invariantSet() {
    return tube.invariantSet(uncertainty);
  }

  /** Returns what computes the gap of the tube as it is now. */
  public DoubleSupplier gap() {
    return tube.gap(uncertainty);
  }

  /** Returns the set of the true state less the nominal one at a stage. */
  public ConvexSet stateError(int stage) {
    Plant plant = geometry.model().plant();
    List<ConvexSet> terms = new ArrayList<>(List.of(tube.stateError(uncertainty, stage)));
    double[][] power = Matrices.identity(plant.states());
    Load load = plant.load();
    for (int step = 0; step < plant.delay(); step++) {
      terms.add(LinearImage.of(power, uncertainty.disturbance()));
      if (load != null) {
        terms.add(LinearImage.of(Matrices.times(power, load.effect()), load.swing()));
      }
      power = Matrices.times(power, plant.a());
    }
    return terms.size() == 1 ? terms.get(0) : MinkowskiSum.of(terms);
  }

  /** Returns whether the design holds for another uncertainty too. Allocates nothing. */
  public boolean covers(Uncertainty other) {
    return tube.covers(other) && tightening.coversDelay(other.disturbance());
  }
}
