package org.tubempc.simulator.internal.event;

import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;

/**
 * A change that needs no new design, so that a subsystem can take it too. Records own their arrays.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public sealed interface Signal extends PlantChange {
  /** Passes it on. */
  void sendTo(Signals loop);

  @Override
  default boolean redesigns() {
    return false;
  }

  @Override
  default String apply(TubeMpc controller, TruePlant plant) {
    sendTo(plant.signals());
    return "";
  }

  /** The reference changes. */
  record NewReference(double[] reference) implements Signal {
    @Override
    public String description() {
      return "reference " + Text.vector(reference);
    }

    @Override
    public void check(TubeDesign design) {
      Checks.finite(
          "reference",
          reference,
          PlantChange.outputs("reference", design.trackedOutput(), "tracking"));
    }

    @Override
    public void sendTo(Signals loop) {
      loop.setReference(reference);
    }
  }

  /** The references of the next steps are announced. */
  record NewPreview(double[][] references) implements Signal {
    @Override
    public String description() {
      return "preview of "
          + references.length
          + " references, up to "
          + Text.vector(references[references.length - 1]);
    }

    @Override
    public void check(TubeDesign design) {
      Checks.count(
          "preview",
          "columns",
          references[0].length,
          PlantChange.outputs("preview", design.trackedOutput(), "tracking"));
    }

    @Override
    public void sendTo(Signals loop) {
      loop.setPreview(references);
    }
  }

  /** The measured disturbance changes, for the plant and for the controller. */
  record NewMeasured(double[] measured) implements Signal {
    @Override
    public String description() {
      return "measured " + Text.vector(measured);
    }

    @Override
    public void check(TubeDesign design) {
      Checks.finite(
          "measured",
          measured,
          PlantChange.outputs(
              "measured", design.system().e().map(Matrices::transpose), "a measured disturbance"));
    }

    @Override
    public void sendTo(Signals loop) {
      loop.setMeasured(measured);
    }
  }
}
