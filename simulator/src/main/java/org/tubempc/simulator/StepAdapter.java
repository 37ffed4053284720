package org.tubempc.simulator;

import java.util.IdentityHashMap;
import java.util.Optional;
import java.util.OptionalDouble;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.run.ClosedLoop;
import org.tubempc.simulator.internal.run.LoopListener;

/** Shows the present step of a loop to a user's {@link StepListener}. */
final class StepAdapter implements Step {
  private final ClosedLoop loop;

  private StepAdapter(ClosedLoop loop) {
    this.loop = loop;
  }

  /** Returns a listener that passes each step on. It keeps one view of each loop. */
  static LoopListener calling(StepListener listener) {
    IdentityHashMap<ClosedLoop, Step> views = new IdentityHashMap<>();
    return loop -> listener.onStep(views.computeIfAbsent(loop, StepAdapter::new));
  }

  @Override
  public int run() {
    return loop.run();
  }

  @Override
  public int index() {
    return loop.index();
  }

  @Override
  public String subsystem() {
    return loop.subsystem();
  }

  @Override
  public double[] state() {
    return loop.state();
  }

  @Override
  public double[] estimate() {
    return loop.estimate();
  }

  @Override
  public double[] input() {
    return loop.input();
  }

  @Override
  public Optional<double[]> wanted() {
    return loop.isPiloted() ? Optional.of(loop.wanted()) : Optional.empty();
  }

  @Override
  public boolean filtered() {
    return loop.filtered();
  }

  @Override
  public double[] nominalState() {
    return loop.nominalState();
  }

  @Override
  public void plannedState(int stage, double[] out) {
    loop.plannedState(stage, out);
  }

  @Override
  public ConvexSet stateError(int stage) {
    return loop.stateError(stage);
  }

  @Override
  public double[] targetState() {
    return loop.targetState();
  }

  @Override
  public double[] disturbance() {
    return loop.disturbance();
  }

  @Override
  public double[] nextState() {
    return loop.nextState();
  }

  @Override
  public ControlStatus status() {
    return loop.status();
  }

  @Override
  public boolean guaranteed() {
    return loop.guaranteed();
  }

  @Override
  public Optional<String> reason() {
    return loop.reason();
  }

  @Override
  public boolean lastDisturbance(double[] out) {
    return loop.lastDisturbance(out);
  }

  @Override
  public OptionalDouble disturbanceScale() {
    return loop.disturbanceScale();
  }

  @Override
  public boolean violated() {
    return loop.violated();
  }

  @Override
  public TubeDesign design() {
    return loop.design();
  }

  @Override
  public double[] reference() {
    return loop.reference();
  }

  @Override
  public double[] measured() {
    return loop.measured();
  }
}
