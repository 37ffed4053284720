package org.tubempc.simulator.internal.event;

import java.util.Optional;
import java.util.function.UnaryOperator;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.UpdateResult;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;

/** A change to a single plant or its controller. Each kind is one record. */
public sealed interface PlantChange extends Change
    permits Signal,
        PlantChange.NewDisturbance,
        PlantChange.NewNoise,
        PlantChange.NewSystem,
        PlantChange.NewLimits,
        PlantChange.NewCost,
        PlantChange.Refinement {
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
    public boolean isAnnounced() {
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

  /** The plant becomes another one, of which the controller is told. */
  record NewSystem(LinearSystem system) implements PlantChange {
    /** Why a controller that widens W by itself takes no set of models. */
    public static final String NOT_ADAPTIVE =
        "cannot have models, as the adaptive policy could not tell their error from w";

    @Override
    public String description() {
      int count = system.models().size();
      return count > 1 ? "new set of " + count + " models" : "new model";
    }

    @Override
    public void check(TubeDesign design) {
      LinearSystem old = design.system();
      Checks.count("system", "states", system.stateCount(), old.stateCount());
      Checks.count("system", "inputs", system.inputCount(), old.inputCount());
      Checks.count("system", "steps of input delay", system.inputDelay(), old.inputDelay());
      Checks.count(
          "system",
          "measured disturbances",
          system.measuredCenter().length,
          old.measuredCenter().length);
      if (!system.models().isEmpty() && design.adaptiveMargin().isPresent()) {
        throw new InvalidInputException("system", NOT_ADAPTIVE);
      }
    }

    @Override
    public String apply(TubeMpc controller, TruePlant plant) {
      plant.become(system);
      return controller.updateSystem(system).reason();
    }
  }

  /** The limits change, by a function of those that the controller last accepted. */
  record NewLimits(UnaryOperator<Limits> change) implements PlantChange {
    @Override
    public String description() {
      return "new limits";
    }

    @Override
    public void check(TubeDesign design) {
      design.toBuilder().limits(change.apply(design.limits()));
    }

    @Override
    public String apply(TubeMpc controller, TruePlant plant) {
      Limits limits = change.apply(plant.limits());
      UpdateResult result = controller.updateLimits(limits);
      if (result.accepted()) {
        plant.judgeBy(limits);
      }
      return result.reason();
    }
  }

  /** The weights Q and R change. The record owns its arrays. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record NewCost(double[][] q, double[][] r) implements PlantChange {
    @Override
    public String description() {
      return "new weights";
    }

    @Override
    public void check(TubeDesign design) {
      design.toBuilder().cost(q, r);
    }

    @Override
    public String apply(TubeMpc controller, TruePlant plant) {
      UpdateResult result = controller.updateCost(q, r);
      if (result.accepted()) {
        plant.weighBy(q, r);
      }
      return result.reason();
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

  /** Returns the rows of a matrix that a change needs the design to have. */
  static int outputs(String subject, Optional<double[][]> c, String feature) {
    return c.orElseThrow(
            () -> new InvalidInputException(subject, "needs a controller with " + feature))
        .length;
  }
}
