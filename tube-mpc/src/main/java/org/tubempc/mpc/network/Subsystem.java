package org.tubempc.mpc.network;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.Controller;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Margin;
import org.tubempc.mpc.Schedule;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.mpc.UpdateResult;
import org.tubempc.mpc.internal.design.model.Weights;
import org.tubempc.rpi.Normals;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polyhedron;

/** The controller of one subsystem. The handle stays valid when neighbours come and go. */
public final class Subsystem implements Controller {
  private static final double STATE_TOLERANCE = 2e-9;

  final Member member;
  boolean connected;

  private TubeMpc controller;

  /** The weights last accepted online, if any. */
  private @Nullable Weights weights;

  Subsystem(Member member, TubeDesign design, boolean connected) {
    this.member = member;
    this.connected = connected;
    controller = design.newController();
  }

  /**
   * Returns a controller with other settings that can take over, or throws why not.
   *
   * @param state null under output feedback
   */
  TubeMpc successor(TubeMpcBuilder settings, double @Nullable [] state) {
    Polyhedron limits = design().limits().get(LimitKind.STATE).orElse(null);
    // With an input delay a plan can exist from outside the limits that the neighbours rely on.
    if (design().system().inputDelay() > 0
        && state != null
        && limits != null
        && !limits.contains(state, STATE_TOLERANCE)) {
      throw new NoSolutionException("x = " + Text.vector(state) + " is outside the state limits");
    }
    TubeMpcBuilder present = settings.copy();
    if (state == null) {
      present.initialError(controller.estimationError());
    }
    if (weights != null) {
      present.cost(weights.q(), weights.r());
    }
    return readied(present.build(), state);
  }

  /** As {@link #successor}, but a rigid tube first tries its present normals, which is quicker. */
  TubeMpc successorOnSameNormals(TubeMpcBuilder settings, double @Nullable [] state) {
    if (design().shape() != Shape.RIGID) {
      return successor(settings, state);
    }
    Normals normals = Normals.of(design().invariantSet().normals());
    try {
      return successor(settings.copy().normals(normals), state);
    } catch (NoSolutionException onOldNormals) {
      return successor(settings, state);
    }
  }

  /**
   * As {@link #successor}, without neighbours. Only output feedback or new weights need a new
   * design for it.
   */
  TubeMpc successorAlone(double @Nullable [] state) {
    return state == null || weights != null
        ? successor(member.alone().toBuilder(), state)
        : readied(member.alone().newController(), state);
  }

  private TubeMpc readied(TubeMpc next, double @Nullable [] state) {
    next.continueFrom(controller);
    Optional<String> obstacle = state == null ? next.findObstacle() : next.findObstacle(state);
    if (obstacle.isPresent()) {
      throw new NoSolutionException(obstacle.get());
    }
    if (next.design().hasIterationLimit()) {
      if (state == null) {
        next.prepare();
      } else {
        next.prepare(state);
      }
    }
    return next;
  }

  void replace(TubeMpc next) {
    controller = next;
  }

  /** Returns the name. */
  public String name() {
    return member.name();
  }

  /** Returns whether the subsystem is plugged in. */
  public boolean isConnected() {
    return connected;
  }

  /**
   * As {@link TubeMpc#updateCost}, but from the thread that steps this subsystem. The neighbours
   * rely only on its state limits, so their guarantees stay. Accepted weights outlast a change of
   * neighbours.
   */
  public UpdateResult updateCost(double[][] stateWeight, double[][] inputWeight) {
    UpdateResult result = controller.updateCost(stateWeight, inputWeight);
    if (result.accepted()) {
      weights = new Weights(Matrices.copy(stateWeight), Matrices.copy(inputWeight), null);
    }
    return result;
  }

  /** As {@link Controller#step}, from this subsystem's own state or measurement alone. */
  @Override
  public ControlStatus step(double[] state, double[] input) {
    return controller.step(state, input);
  }

  @Override
  public boolean prepare(double[] state) {
    return controller.prepare(state);
  }

  /**
   * As {@link Controller#guaranteed}. It assumes that the neighbours keep their state limits, so
   * the network is safe while every subsystem says so.
   */
  @Override
  public boolean guaranteed() {
    return controller.guaranteed();
  }

  /** As {@link Controller#disturbanceExceeded}, where W includes the neighbours. */
  @Override
  public boolean disturbanceExceeded() {
    return controller.disturbanceExceeded();
  }

  @Override
  public Optional<String> reason() {
    return controller.reason();
  }

  /** As {@link Controller#lastDisturbance}, where w includes the neighbours. */
  @Override
  public boolean lastDisturbance(double[] out) {
    return controller.lastDisturbance(out);
  }

  @Override
  public OptionalDouble disturbanceScale() {
    return controller.disturbanceScale();
  }

  @Override
  public void nominalState(double[] out) {
    controller.nominalState(out);
  }

  @Override
  public void plannedState(int stage, double[] out) {
    controller.plannedState(stage, out);
  }

  @Override
  public void plannedInput(int stage, double[] out) {
    controller.plannedInput(stage, out);
  }

  @Override
  public ConvexSet stateError(int stage) {
    return controller.stateError(stage);
  }

  @Override
  public void targetState(double[] out) {
    controller.targetState(out);
  }

  @Override
  public List<Margin> targetMargins() {
    return controller.targetMargins();
  }

  @Override
  public List<Margin> planMargins() {
    return controller.planMargins();
  }

  @Override
  public ConvexSet modelError() {
    return controller.modelError();
  }

  @Override
  public void targetInput(double[] out) {
    controller.targetInput(out);
  }

  @Override
  public Optional<String> recoveryReason() {
    return controller.recoveryReason();
  }

  @Override
  public void setAppliedInput(double[] input) {
    controller.setAppliedInput(input);
  }

  @Override
  public void setReference(double[] reference) {
    controller.setReference(reference);
  }

  @Override
  public void setPreview(double[][] references) {
    controller.setPreview(references);
  }

  @Override
  public void reference(double[] out) {
    controller.reference(out);
  }

  @Override
  public void targetOutput(double[] out) {
    controller.targetOutput(out);
  }

  @Override
  public void setMeasuredDisturbance(double[] measured) {
    controller.setMeasuredDisturbance(measured);
  }

  @Override
  public void setEstimate(double[] estimate) {
    controller.setEstimate(estimate);
  }

  @Override
  public Box estimationError() {
    return controller.estimationError();
  }

  @Override
  public void estimate(double[] out) {
    controller.estimate(out);
  }

  /**
   * Returns the design in force. It is the same object until a change of neighbours or of weights
   * replaces it.
   */
  @Override
  public TubeDesign design() {
    return controller.design();
  }

  @Override
  public double cost() {
    return controller.cost();
  }

  @Override
  public int iterations() {
    return controller.iterations();
  }

  @Override
  public void setForecast(double[][] rows) {
    controller.setForecast(rows);
  }

  @Override
  public void setSchedule(Schedule schedule) {
    controller.setSchedule(schedule);
  }

  @Override
  public void setPrices(double[][] rows) {
    controller.setPrices(rows);
  }

  @Override
  public void setWanted(double @Nullable [] input) {
    controller.setWanted(input);
  }

  @Override
  public boolean filtered() {
    return controller.filtered();
  }
}
