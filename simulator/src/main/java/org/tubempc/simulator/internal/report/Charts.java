package org.tubempc.simulator.internal.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.simulator.internal.audit.Breach;
import org.tubempc.simulator.internal.audit.TrackedOutput;
import org.tubempc.simulator.internal.output.Failure;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.run.ClosedLoop;
import org.tubempc.simulator.internal.run.Count;

/**
 * The charts of one run of one plant. A long run is sampled at a stride, and also at every step
 * near its first failure, where a later one begins, and at its end.
 */
final class Charts {
  /** So many steps on either side of the first failure are all kept. */
  private static final int NEAR = 30;

  private final TubeDesign first;
  private final int stride;
  private final @Nullable Failure failure;
  private final Band band;
  private final List<Integer> steps = new ArrayList<>();
  private final List<Chart> states;
  private final List<Chart> inputs;
  private final List<Chart> sensors;
  private final List<Chart> measured;
  private final List<Chart> prices;

  /** An output that is a state has that state's chart. The others have charts of their own. */
  private final List<Chart> outputs = new ArrayList<>();

  private final List<Chart> ownOutputs = new ArrayList<>();

  /** What the step before found of the present state. */
  private List<Breach> breaches = List.of();

  private boolean leftTube;
  private boolean brokeSoftLimit;
  private boolean wasFailing;
  private int lastFailingInterval = -1;
  private boolean hasOutputLimits;

  Charts(TubeDesign first, int stride, boolean priced, @Nullable Failure failure) {
    this.first = first;
    this.stride = stride;
    this.failure = failure;
    band = new Band(first);
    LinearSystem system = first.system();
    var tracked = new TrackedOutput(first);
    states = charts(system.stateLabels(), Chart.Kind.STATE, 0);
    inputs = charts(system.inputLabels(), Chart.Kind.INPUT, states.size());
    sensors = charts(first.outputLabels(), Chart.Kind.OUTPUT, states.size() + inputs.size());
    int entry = states.size() + inputs.size() + sensors.size();
    for (int k = 0; k < tracked.count(); k++) {
      int state = tracked.stateOf(k);
      if (state >= 0 && !outputs.contains(states.get(state))) {
        outputs.add(states.get(state));
      } else {
        outputs.add(new Chart("Tracked output " + (k + 1), Chart.Kind.OUTPUT, entry + k));
        ownOutputs.add(outputs.get(k));
      }
    }
    entry += outputs.size();
    String d = system.forecastError().isPresent() ? "Disturbance d" : "Measured d";
    measured = charts(Text.numbered(d, system.measuredCenter().length), Chart.Kind.MEASURED, entry);
    prices =
        charts(
            system.inputLabels().stream().filter(any -> priced).map("Price of "::concat).toList(),
            Chart.Kind.PRICE,
            entry + measured.size());
  }

  private static List<Chart> charts(List<String> labels, Chart.Kind kind, int firstEntry) {
    return IntStream.range(0, labels.size())
        .mapToObj(j -> new Chart(labels.get(j), kind, firstEntry + j))
        .toList();
  }

  void record(ClosedLoop loop) {
    int step = loop.index();
    band.follow(loop);
    breaches = Stream.concat(breaches.stream(), breachesOf(loop, 0)).toList();
    boolean failing = !breaches.isEmpty() || leftTube;
    boolean begins = failing && !wasFailing && step / stride != lastFailingInterval;
    if (step % stride == 0
        || begins
        || loop.isLastStep()
        || (failure != null && Math.abs(step - failure.incident().step()) <= NEAR)) {
      double[] values = Envelope.valuesOf(loop);
      addStates(loop, 0, values);
      addInputs(loop, values);
      addSensors(loop, values);
      addSignals(loop, values);
    }
    wasFailing = failing;
    lastFailingInterval = begins ? step / stride : lastFailingInterval;
    breaches = breachesOf(loop, 1).toList();
    leftTube = loop.leftTube();
    brokeSoftLimit = loop.brokeSoftLimit();
    if (loop.isLastStep()) {
      addStates(loop, 1, loop.nextState());
    }
  }

  private static Stream<Breach> breachesOf(ClosedLoop loop, int ahead) {
    return loop.breaches().stream().filter(breach -> breach.ahead() == ahead);
  }

  private boolean isFirst(Count kind) {
    return failure != null
        && failure.kind() == kind
        && failure.incident().step() == steps.get(steps.size() - 1);
  }

  private void addStates(ClosedLoop loop, int ahead, double[] x) {
    steps.add(loop.index() + ahead);
    Levels levels = Levels.ofState(loop, ahead);
    Optional<Band.Section> section = band.at(loop.index() + ahead);
    Bounds tube = section.map(each -> each.bounds().get()).orElse(Bounds.everything(states.size()));
    double[] none = Vectors.filled(states.size(), Double.NaN);
    double[] plan = section.map(Band.Section::nominal).orElse(none);
    double[] estimate = ahead == 0 && first.noise().isPresent() ? loop.estimate() : none;
    for (int j = 0; j < states.size(); j++) {
      states.get(j).next(x).put("plan", plan[j]).put("estimate", estimate[j]);
      states.get(j).put("band", tube, j).put(levels, j);
    }
    if (leftTube) {
      // The tube is no box, so a state can leave it and still be inside each band.
      mark(
          states,
          j -> tube.excludes(j, x[j]) || tube.holds(x),
          Marks.Kind.OUTSIDE,
          Count.TUBE_EXITS);
    }
    if (brokeSoftLimit) {
      mark(states, j -> levels.soft().excludes(j, x[j]), Marks.Kind.SOFT, Count.SOFT_VIOLATIONS);
    }
    // Without a breach, a first violation is a run that has diverged.
    boolean diverged = breaches.isEmpty() && isFirst(Count.VIOLATIONS);
    markBroken(states, j -> diverged || (!breaches.isEmpty() && levels.hard().excludes(j, x[j])));
  }

  private void addInputs(ClosedLoop loop, double[] values) {
    Levels levels = Levels.ofInput(loop);
    double[] plan = plannedInput(loop);
    for (int j = 0; j < inputs.size(); j++) {
      inputs
          .get(j)
          .next(values)
          .put("plan", plan[j])
          .put("wanted", loop.wanted()[j])
          .put(levels, j);
    }
    if (loop.status() != ControlStatus.OPTIMAL) {
      mark(inputs, j -> true, Marks.Kind.SUBOPTIMAL, Count.FALLBACK_STEPS);
    }
    if (isFirst(Count.UNGUARANTEED_STEPS)) {
      mark(inputs, j -> true, Marks.Kind.UNGUARANTEED, Count.UNGUARANTEED_STEPS);
    }
    markBroken(inputs, j -> false);
  }

  /** The tightened limits have made room for the feed-forward, and bound the rest of the input. */
  private static double[] plannedInput(ClosedLoop loop) {
    if (loop.status() == ControlStatus.RECOVERING) {
      return Vectors.filled(loop.input().length, Double.NaN);
    }
    double[] input = loop.nominalInput().clone();
    double[] belowCenter = Vectors.minus(loop.design().system().measuredCenter(), loop.measured());
    loop.design()
        .feedforwardGain()
        .ifPresent(gain -> Matrices.multiplyAdd(gain, belowCenter, input));
    return input;
  }

  private void addSensors(ClosedLoop loop, double[] values) {
    Optional<Bounds> limits = loop.limits().output().map(Bounds::of);
    hasOutputLimits |= limits.isPresent();
    for (int j = 0; j < sensors.size(); j++) {
      sensors.get(j).next(values).put("limit", limits.orElse(Bounds.everything(sensors.size())), j);
    }
    markBroken(sensors, j -> false);
  }

  private void addSignals(ClosedLoop loop, double[] values) {
    Stream.of(ownOutputs, measured, prices)
        .flatMap(List::stream)
        .forEach(each -> each.next(values));
    double[] target = loop.targetOutput();
    for (int k = 0; k < outputs.size() && !loop.isPiloted(); k++) {
      outputs.get(k).put("reference", loop.reference()[k]).put("target", target[k]);
    }
    for (int k = 0; k < measured.size() && first.system().forecastError().isPresent(); k++) {
      measured.get(k).put("forecast", loop.expected()[k]);
    }
  }

  private void markBroken(List<Chart> charts, IntPredicate besides) {
    IntPredicate involved =
        j -> breaches.stream().anyMatch(breach -> breach.involves(charts.get(j).entry()));
    mark(charts, involved.or(besides), Marks.Kind.BROKEN, Count.VIOLATIONS);
  }

  private void mark(List<Chart> charts, IntPredicate chosen, Marks.Kind kind, Count counted) {
    IntStream.range(0, charts.size())
        .filter(chosen)
        .forEach(j -> charts.get(j).mark(kind, isFirst(counted)));
  }

  /** Returns the step of each sample. Only states have the last. */
  List<Integer> steps() {
    return List.copyOf(steps);
  }

  /** Returns the charts. A sensor has one only if what it reads is limited. */
  List<Json> toJson(@Nullable Envelope envelope) {
    return Stream.of(
            ownOutputs,
            hasOutputLimits ? sensors : List.<Chart>of(),
            states,
            inputs,
            measured,
            prices)
        .flatMap(List::stream)
        .map(chart -> chart.toJson(envelope))
        .toList();
  }
}
