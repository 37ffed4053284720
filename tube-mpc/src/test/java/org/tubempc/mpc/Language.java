package org.tubempc.mpc;

import java.util.List;
import java.util.Optional;
import org.tubempc.sets.Box;

/** Where a design runs. */
enum Language {
  JAVA,
  C;

  /** C needs a compiler, which the property {@code tubempc.cc} names. */
  static List<Language> available() {
    return System.getProperty("tubempc.cc", "").isEmpty() ? List.of(JAVA) : List.of(JAVA, C);
  }

  CommonCalls start(TubeMpcBuilder builder) {
    return this == C ? new CompiledController(builder.design()) : new InJava(builder.build());
  }

  static final class InJava implements CommonCalls {
    private final TubeMpc controller;
    private final TubeDesign first;
    private final double[] u;

    InJava(TubeMpc controller) {
      this.controller = controller;
      first = controller.design();
      u = new double[controller.design().system().inputCount()];
    }

    @Override
    public ControlStatus step(double... measurement) {
      return controller.step(measurement, u);
    }

    @Override
    public double[] input() {
      return u.clone();
    }

    @Override
    public boolean guaranteed() {
      return controller.guaranteed();
    }

    @Override
    public boolean exceeded() {
      return controller.disturbanceExceeded();
    }

    @Override
    public Reason reason() {
      return Reason.of(controller);
    }

    @Override
    public Optional<double[]> lastDisturbance() {
      double[] w = new double[controller.design().system().stateCount()];
      return controller.lastDisturbance(w) ? Optional.of(w) : Optional.empty();
    }

    @Override
    public boolean accepts(Box disturbance) {
      return controller.updateDisturbanceAnytime(disturbance).accepted();
    }

    @Override
    public void setEstimate(double... estimate) {
      controller.setEstimate(estimate);
    }

    @Override
    public void setMeasuredDisturbance(double... measured) {
      controller.setMeasuredDisturbance(measured);
    }

    @Override
    public void setSchedule(Schedule schedule) {
      controller.setSchedule(schedule);
    }

    @Override
    public void setReference(double... reference) {
      controller.setReference(reference);
    }

    @Override
    public void setForecast(double[][] rows) {
      controller.setForecast(rows);
    }

    @Override
    public void setWanted(double[] wanted) {
      controller.setWanted(wanted);
    }

    @Override
    public boolean filtered() {
      return controller.filtered();
    }

    @Override
    public void restart() {
      controller.reset(first);
    }

    @Override
    public void close() {}
  }
}
