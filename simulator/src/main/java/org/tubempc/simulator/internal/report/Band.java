package org.tubempc.simulator.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.event.ScheduleTables;
import org.tubempc.simulator.internal.run.ClosedLoop;

/**
 * Where the state of each step of a run was promised to be: in the tube around stage 1 of the plan
 * that led to it, which with an input delay of D was made D + 1 steps before.
 *
 * <p>Where there is no such plan, or an update has outdated it, the state is predicted under the
 * inputs that are on their way. So it is for a growing tube under output feedback, whose width
 * depends on the present bound on the estimation error.
 */
final class Band {
  /** The band of one step. Its bounds may take LPs, and a long run needs few of them. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Section(double[] nominal, Supplier<Bounds> bounds) {}

  private final int delay;
  private final boolean observed;
  private final Map<Integer, Section> sections = new HashMap<>();

  /** The input that acts in this step, and then those that wait. */
  private final List<double[]> inputs = new ArrayList<>();

  /** These are as the step before left them. */
  private Spread spread;

  private Bounds estimationError;
  private @Nullable Limits limits;
  private @Nullable ScheduleTables schedule;
  private double[][] forecast = {};

  Band(TubeDesign first) {
    int n = first.system().stateCount();
    delay = first.system().inputDelay();
    observed = first.noise().isPresent();
    spread = new Spread(first);
    estimationError =
        first.initialError().map(Bounds::of).orElse(new Bounds(new double[n], new double[n]));
  }

  /** Returns the section of the step last followed, or of the one after it. */
  Optional<Section> at(int step) {
    return Optional.ofNullable(sections.get(step));
  }

  void follow(ClosedLoop loop) {
    while (inputs.size() < delay) {
      inputs.add(loop.actingInput().clone());
    }
    inputs.add(loop.input().clone());
    forgetOutdated(loop);
    if (loop.status() != ControlStatus.RECOVERING) {
      promise(loop);
    }
    inputs.remove(0);
    if (observed) {
      estimationError = Bounds.of(loop.estimationError());
    }
  }

  @SuppressWarnings("ReferenceEquality") // Limits and schedules are replaced, never changed.
  private void forgetOutdated(ClosedLoop loop) {
    int now = loop.index();
    sections.remove(now - 1);
    if (loop.design() != spread.design() || !Arrays.deepEquals(forecast, forecast(loop, 0))) {
      sections.keySet().removeIf(step -> step > now);
    }
    if (loop.design() != spread.design()) {
      spread = new Spread(loop.design());
    }
    if (loop.limits() != limits || loop.outlook().schedule() != schedule) {
      // A section that the state has left stays, as it shows the exit from the tube.
      sections
          .entrySet()
          .removeIf(
              entry -> {
                Bounds bounds = entry.getValue().bounds().get();
                return !Levels.hardOfState(loop, entry.getKey() - now).holds(bounds)
                    && (entry.getKey() > now || bounds.holds(loop.state()));
              });
    }
    limits = loop.limits();
    schedule = loop.outlook().schedule();
    forecast = forecast(loop, 1);
  }

  /** Returns the rows of any forecast for the steps of a delay that starts some steps ahead. */
  private double[][] forecast(ClosedLoop loop, int ahead) {
    return IntStream.range(0, loop.design().system().forecastError().isPresent() ? delay : 0)
        .mapToObj(k -> loop.outlook().expected(ahead + k).clone())
        .toArray(double[][]::new);
  }

  private void promise(ClosedLoop loop) {
    int now = loop.index();
    boolean rigid = loop.design().shape() == Shape.RIGID;
    if (rigid && delay == 0) {
      sections.computeIfAbsent(now, step -> planned(loop, 0));
    }
    for (int ahead = 0; ahead <= delay; ahead++) {
      if (!sections.containsKey(now + ahead)) {
        sections.put(now + ahead, predicted(loop, ahead));
      }
    }
    sections.put(
        now + delay + 1, observed && !rigid ? predicted(loop, delay + 1) : planned(loop, 1));
  }

  /** Stage 0 is asked for only of a rigid tube, which is as wide at every stage. */
  private Section planned(ClosedLoop loop, int stage) {
    double[] nominal = new double[loop.state().length];
    loop.plannedState(stage, nominal);
    if (spread.dependsOnPlan()) {
      ConvexSet tube = loop.stateError(stage);
      return new Section(nominal, () -> Bounds.of(tube).plus(nominal));
    }
    Spread present = spread;
    return new Section(nominal, () -> present.ofNextStage().plus(nominal));
  }

  private Section predicted(ClosedLoop loop, int ahead) {
    LinearSystem system = loop.design().system();
    double[] nominal = loop.estimate().clone();
    for (int k = 0; k < ahead; k++) {
      boolean known = k == 0 || system.forecastError().isPresent();
      double[] d = known ? loop.outlook().expected(k) : system.measuredCenter();
      system.predict(nominal.clone(), inputs.get(k), d, nominal);
    }
    // Along a limit, the controller bounds the estimation error more closely than the box does, and
    // a guaranteed step has been verified with that bound.
    Bounds verified =
        observed && loop.guaranteed()
            ? Levels.hardOfState(loop, ahead)
            : Bounds.everything(nominal.length);
    Spread present = spread;
    Bounds error = estimationError;
    ConvexSet modelError = loop.modelError();
    return new Section(
        nominal, () -> present.after(ahead, error, modelError).plus(nominal).intersect(verified));
  }
}
