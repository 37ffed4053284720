package org.tubempc.simulator.internal.event;

import java.util.Optional;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Text;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;

/** A change to a single plant or its controller. Each kind is one record. */
public sealed interface PlantChange extends Change {
  /** Refuses a change that does not fit a design's sizes and features. */
  void check(TubeDesign design);

  /** Makes the change. Returns why the controller rejected it, or an empty string. */
  String apply(TubeMpc controller, TruePlant plant);

  /** The disturbance comes from another set, of which the controller may or may not be told. */
  record NewDisturbance(ConvexSet set, boolean announced) implements PlantChange {
    @Override
    public String description() {
      return announced ? "new disturbance set" : "unannounced disturbance set";
    }

    @Override
    public boolean redesigns() {
      return announced;
    }

    @Override
    public Optional<ConvexSet> drawnSet() {
      return Optional.of(set);
    }

    @Override
    public void check(TubeDesign design) {
      ConvexSets.requireCompact("disturbance", set, design.system().stateCount());
    }

    @Override
    public String apply(TubeMpc controller, TruePlant plant) {
      plant.drawDisturbanceFrom(set);
      return announced ? controller.updateDisturbance(set).reason() : "";
    }
  }

  /** The measurement noise comes from another set, of which the controller is told. */
  record NewNoise(ConvexSet set) implements PlantChange {
    @Override
    public String description() {
      return "new noise set";
    }

    @Override
    public Optional<ConvexSet> drawnSet() {
      return Optional.of(set);
    }

    @Override
    public void check(TubeDesign design) {
      ConvexSets.requireCompact(
          "noise", set, outputs("noise", design.measuredOutput(), "a measurement"));
    }

    @Override
    public String apply(TubeMpc controller, TruePlant plant) {
      plant.drawNoiseFrom(set);
      return controller.updateNoise(set).reason();
    }
  }

  /** The reference changes. The record owns the array. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record NewReference(double[] reference) implements PlantChange {
    @Override
    public String description() {
      return "reference " + Text.vector(reference);
    }

    @Override
    public boolean redesigns() {
      return false;
    }

    @Override
    public void check(TubeDesign design) {
      Checks.finite(
          "reference", reference, outputs("reference", design.trackedOutput(), "tracking"));
    }

    @Override
    public String apply(TubeMpc controller, TruePlant plant) {
      controller.setReference(reference);
      return "";
    }
  }

  /** All limits are replaced. */
  record NewLimits(Limits limits) implements PlantChange {
    @Override
    public String description() {
      return "new limits";
    }

    @Override
    public void check(TubeDesign design) {
      design.toBuilder().limits(limits);
    }

    @Override
    public String apply(TubeMpc controller, TruePlant plant) {
      return controller.updateLimits(limits).reason();
    }
  }

  /** The tube is made the smallest for the last W, on new normals if its gap is too large. */
  record Refinement() implements PlantChange {
    @Override
    public String description() {
      return "refine";
    }

    @Override
    public void check(TubeDesign design) { // Every design can be refined.
    }

    @Override
    public String apply(TubeMpc controller, TruePlant plant) {
      return controller.refine().reason();
    }
  }

  private static int outputs(String subject, Optional<double[][]> c, String feature) {
    return c.orElseThrow(
            () -> new InvalidInputException(subject, "needs a controller with " + feature))
        .length;
  }
}
