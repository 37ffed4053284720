package org.tubempc.examples;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.mpc.qp.QpSolver;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.Event;
import org.tubempc.simulator.Problem;
import org.tubempc.simulator.Sampling;
import org.tubempc.simulator.Simulation;
import org.tubempc.simulator.SimulationResult;

/**
 * Simulates a billion steps under worst-case disturbances, over several plants, both shapes of a
 * tube and three solvers, with updates of W. No limit may be broken in a step that says it is
 * guaranteed.
 */
public final class LongSoak {
  private static final int STEPS = 200;

  /** A problem file, its share of the steps, and the references that it is sent to by turns. */
  private record Case(String name, double share, double low, double high) {}

  private static final List<Case> CASES =
      List.of(
          new Case("thermostat", 0.45, 15, 25),
          new Case("double-integrator", 0.35, 0, 0),
          new Case("tracking", 0.12, -20, 20),
          new Case("noisy-sensor", 0.05, 0, 0),
          new Case("cart-pole", 0.03, 0, 0));

  /** How the QP is solved, and in which share of the steps. */
  private enum Solver {
    WHOLE(0.6),
    ONE_ITERATION(0.39),
    MOSTLY_FAILING(0.01);

    private final double share;

    Solver(double share) {
      this.share = share;
    }
  }

  /**
   * Steps of all kinds, those with a guarantee, those of them that broke a limit, and fallbacks.
   */
  record Totals(long steps, long guaranteed, long broken, long fallbacks) {
    Totals plus(Totals other) {
      return new Totals(
          steps + other.steps,
          guaranteed + other.guaranteed,
          broken + other.broken,
          fallbacks + other.fallbacks);
    }
  }

  private LongSoak() {}

  /** Takes the number of steps, and exits with 1 if a guaranteed one broke a limit. */
  public static void main(String[] args) {
    Totals totals =
        run(
            Path.of("examples/problems"),
            args.length > 0 ? Double.parseDouble(args[0]) : 1e9,
            System.out::println);
    System.out.println(totals);
    System.exit(totals.broken == 0 ? 0 : 1);
  }

  static Totals run(Path folder, double steps, Consumer<String> log) {
    var totals = new Totals(0, 0, 0, 0);
    for (Case each : CASES) {
      Problem problem = Problem.read(folder.resolve(each.name + ".yaml"));
      for (Shape shape : Shape.values()) {
        for (Solver solver : Solver.values()) {
          int runs =
              (int) Math.ceil(steps * each.share * solver.share / Shape.values().length / STEPS);
          Totals part = run(problem, each, design(problem, shape, solver), runs);
          log.accept(each.name + ", " + shape + ", " + solver + ": " + part);
          totals = totals.plus(part);
        }
      }
    }
    return totals;
  }

  private static TubeDesign design(Problem problem, Shape shape, Solver solver) {
    TubeDesign file = problem.builder().design();
    // A file's own normals mean nothing to a growing tube.
    boolean plain = file.trackedOutput().isEmpty() && file.noise().isEmpty();
    TubeMpcBuilder builder =
        plain
            ? Shapes.regulator(file, shape, file.disturbance()).toBuilder()
            : problem.builder().shape(shape);
    return switch (solver) {
      case WHOLE -> builder.design();
      case ONE_ITERATION -> builder.iterationBudget(1).design();
      case MOSTLY_FAILING -> builder.qpBackend(new Unreliable()).design();
    };
  }

  private static Totals run(Problem problem, Case each, TubeDesign design, int runs) {
    Simulation simulation =
        Simulation.of(design)
            .initialState(problem.initialState())
            .steps(STEPS)
            .runs(runs)
            .sampling(Sampling.WORST_CASE);
    Box w = design.disturbance().boundingBox();
    double nearlyFull = 0.9 * design.largestScale();
    simulation
        .event(Event.disturbance(70, scaled(w, nearlyFull, nearlyFull)))
        .event(Event.disturbance(140, scaled(w, 1, 0.2)));
    for (int step = 0; each.high > each.low && step < STEPS; step += 50) {
      simulation.event(Event.reference(step, step % 100 == 0 ? each.high : each.low));
    }
    Optional<Box> weather = design.system().measuredRange().map(ConvexSet::boundingBox);
    for (int step = 0; weather.isPresent() && step < STEPS; step += 13) {
      simulation.event(
          Event.measured(step, step % 2 == 0 ? weather.get().lower() : weather.get().upper()));
    }
    var broken = new LongAdder();
    SimulationResult result =
        simulation
            .listenerPerThread(
                () ->
                    step -> {
                      if (step.violated() && step.guaranteed()) {
                        broken.increment();
                      }
                    })
            .run();
    long steps = (long) runs * STEPS;
    return new Totals(
        steps, steps - result.unguaranteedSteps(), broken.sum(), result.fallbackSteps());
  }

  private static Box scaled(Box box, double below, double above) {
    return Box.of(
        Arrays.stream(box.lower()).map(side -> below * side).toArray(),
        Arrays.stream(box.upper()).map(side -> above * side).toArray());
  }

  /** Of every 16 calls, one is solved, one gets nonsense, one throws, and the others give up. */
  private static final class Unreliable implements QpBackend {
    @Override
    public String name() {
      return "unreliable";
    }

    @Override
    public QpSolver newSolver(double[][] rows) {
      QpSolver sound = QpBackend.named("active-set").newSolver(rows);
      var calls = new AtomicInteger();
      return (lower, upper, solution) -> {
        int turn = calls.getAndIncrement() % 16;
        if (turn == 2) {
          throw new ArithmeticException("unreliable");
        }
        Arrays.fill(solution, 0.3);
        return turn == 0 ? sound.solve(lower, upper, solution) : turn == 1;
      };
    }
  }
}
