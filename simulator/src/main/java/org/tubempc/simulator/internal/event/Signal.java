package org.tubempc.simulator.internal.event;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;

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

  /** The measured disturbance of the next steps is announced. */
  record NewForecast(double[][] rows) implements Signal {
    @Override
    public String description() {
      return tableOf("forecast", rows.length);
    }

    @Override
    public boolean isWindow() {
      return true;
    }

    @Override
    public void check(TubeDesign design) {
      Checks.count("forecast", "columns", rows[0].length, forecastCount("forecast", design));
    }

    @Override
    public void sendTo(Signals loop) {
      loop.setForecast(rows);
    }
  }

  /** The forecast's error comes from another set, and the controller is not told. */
  record TrueForecastError(ConvexSet set) implements Signal {
    @Override
    public String description() {
      return "unannounced set of the forecast's error";
    }

    @Override
    public boolean isAnnounced() {
      return false;
    }

    @Override
    public Optional<ConvexSet> drawnSet() {
      return Optional.of(set);
    }

    @Override
    public void check(TubeDesign design) {
      ConvexSets.requireCompact(
          "trueForecastError", set, forecastCount("trueForecastError", design));
    }

    @Override
    public void sendTo(Signals loop) {
      loop.drawForecastErrorFrom(set);
    }
  }

  /** The plant follows one model from now on, and the controller is not told. */
  record TrueSystem(LinearSystem model) implements Signal {
    @Override
    public String description() {
      return "unannounced model";
    }

    @Override
    public boolean isAnnounced() {
      return false;
    }

    @Override
    public void check(TubeDesign design) {
      LinearSystem nominal = design.system();
      Checks.count("trueSystem", "states", model.stateCount(), nominal.stateCount());
      Checks.count("trueSystem", "inputs", model.inputCount(), nominal.inputCount());
      if (model.e().isPresent()) {
        Checks.count(
            "trueSystem",
            "measured disturbances",
            model.measuredCenter().length,
            nominal.measuredCenter().length);
      }
      if (model.inputDelay() > 0) {
        Checks.count(
            "trueSystem", "steps of input delay", model.inputDelay(), nominal.inputDelay());
      }
      if (!model.models().isEmpty()) {
        throw new InvalidInputException("trueSystem", "must be one model, but has a set of them");
      }
    }

    @Override
    public void sendTo(Signals loop) {
      loop.fixModel(model);
    }
  }

  /** The prices of the next inputs are announced. */
  record NewPrices(double[][] rows) implements Signal {
    @Override
    public String description() {
      return tableOf("prices", rows.length);
    }

    @Override
    public boolean isWindow() {
      return true;
    }

    @Override
    public boolean hasPrices() {
      return true;
    }

    @Override
    public void check(TubeDesign design) {
      Checks.count("prices", "columns", rows[0].length, design.system().inputCount());
    }

    @Override
    public void sendTo(Signals loop) {
      loop.setPrices(rows);
    }
  }

  /** A safety filter gets the input to let through, or for null leaves the choice to the MPC. */
  record NewWanted(double @Nullable [] input) implements Signal {
    @Override
    public String description() {
      return input == null ? "the MPC takes over" : "wanted " + Text.vector(input);
    }

    @Override
    public void check(TubeDesign design) {
      int inputs = PlantChange.outputs("wanted", design.safetyFilterWeight(), "a safety filter");
      if (input != null) {
        Checks.finite("wanted", input, inputs);
      }
    }

    @Override
    public void sendTo(Signals loop) {
      loop.setWanted(input);
    }
  }

  /** The limits of the next steps are announced. */
  record NewSchedule(ScheduleTables tables) implements Signal {
    @Override
    public String description() {
      return tables.rowCount() == 0 ? "no schedule" : tableOf("schedule", tables.rowCount());
    }

    @Override
    public boolean isWindow() {
      return true;
    }

    @Override
    public void check(TubeDesign design) {
      design.check(tables.toSchedule());
    }

    @Override
    public void sendTo(Signals loop) {
      loop.setSchedule(tables);
    }
  }

  private static String tableOf(String name, int rows) {
    return name + " for " + rows + (rows == 1 ? " step" : " steps");
  }

  private static int forecastCount(String subject, TubeDesign design) {
    return design
        .system()
        .forecastError()
        .orElseThrow(() -> new InvalidInputException(subject, "needs a plant with a forecast"))
        .dimension();
  }
}
