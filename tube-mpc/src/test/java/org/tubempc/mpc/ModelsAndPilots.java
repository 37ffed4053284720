package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Vectors;

/** Short runs from the edge, under any mixture of a plant's models and under any pilot. */
final class ModelsAndPilots {
  private static final double THIN = 1e-4;
  private static final double WIDEST = 0.5;
  private static final int STEPS = 25;

  private final RandomPlant plant;
  private final TubeDesign design;
  private final CommonCalls calls;
  private final EdgeRun run;
  private final Random random;
  private final Trials trials;
  private final RandomPilot pilot;

  ModelsAndPilots(
      RandomPlant plant, TubeDesign design, CommonCalls calls, Random random, Trials trials) {
    this.plant = plant;
    this.design = design;
    this.calls = calls;
    this.random = random;
    this.trials = trials;
    run = new EdgeRun(plant, design, random.nextGaussian() * (random.nextBoolean() ? 1 : 30));
    run.calls = calls;
    pilot =
        new RandomPilot(
            random, design.system(), plant.inputs(plant.unit), what -> trials.countIf(true, what));
  }

  /** Gives a plant models that are thin as yet, and mostly the limits that a fixed error needs. */
  static void addModels(RandomPlant plant, Random random) {
    if (random.nextBoolean()) {
      plant.shape = Shape.GROWING;
      plant.delay = 0;
    }
    boolean fixed = plant.shape == Shape.RIGID || plant.delay > 0 || plant.measured != null;
    if (fixed && random.nextInt(10) > 0) {
      Arrays.setAll(plant.lower, j -> Math.max(plant.lower[j], plant.point[j] - 9 * plant.unit[j]));
      Arrays.setAll(plant.upper, j -> Math.min(plant.upper[j], plant.point[j] + 9 * plant.unit[j]));
    }
    RandomPlant asDrawn = plant.scaled(Vectors.reciprocal(plant.unit));
    plant.models = RandomModels.draw(random, asDrawn.system(), THIN).inUnits(plant.unit);
  }

  /** Designs for models that take much of the room, since thin ones would hide most faults. */
  static Optional<TubeDesign> designFilling(RandomPlant plant, Random random, Trials trials) {
    TubeDesign thin;
    try {
      thin = plant.builder().design();
    } catch (NoSolutionException refused) {
      for (String cause : List.of("limit on", "differ in E")) {
        trials.countIf(refused.getMessage().contains(cause), "refused: " + cause);
      }
      return Optional.empty();
    }
    if (plant.models.isEmpty() || random.nextInt(10) == 0) {
      return Optional.of(thin);
    }
    RandomModels drawn = plant.models;
    double share = random.nextDouble(0.1, 0.98);
    plant.models = drawn.scaled(share * Math.min(WIDEST / THIN, thin.largestSpread()));
    Optional<TubeDesign> wide = plant.design();
    trials.countIf(wide.isEmpty(), "refused within the largest spread");
    plant.models = wide.isPresent() ? plant.models : drawn;
    return wide.or(() -> Optional.of(thin));
  }

  void run() {
    double[] far = Vectors.scaled(30, Plants.gaussian(random, plant.n));
    double edge = run.edgeTowards(far);
    for (int start = 0; start < 8; start++) {
      runFrom(run.along(far, edge), start == 0 ? STEPS : 2);
    }
    double[] inside = run.along(far, random.nextDouble() * edge);
    runFrom(inside, STEPS);
    if (plant.filtering && plant.limit == Integer.MAX_VALUE) {
      requireSafeInputToPass(inside);
    }
    trials.countIf(true, "designed");
    trials.countIf(!plant.models.isEmpty(), design.hasFixedModelError() ? "fixed" : "planned");
  }

  private void runFrom(double[] state, int steps) {
    run.start(state, random);
    pilot.wanted = null;
    if (plant.forecastError != null) {
      run.change(
          "measured", Vectors.scaled(0.1, Plants.gaussian(random, plant.loadEffect[0].length)));
    }
    int vertex = 0;
    for (int k = 0; k < steps && (k == 0 || calls.guaranteed()); k++) {
      if (k == 0 || random.nextInt(3) == 0) {
        vertex = random.nextInt(16);
        run.trueModel = plant.models.isEmpty() ? null : plant.models.drawMixture(random);
      }
      if (plant.loadRange != null && random.nextBoolean()) {
        run.change("measured", Plants.vertex(random, plant.loadRange));
      }
      if (plant.filtering) {
        pilot.stir(design.limits(), run.x, run.u, List.of(calls::setWanted));
      }
      run.step(vertex, random);
      if (plant.filtering) {
        pilot.check(run.status, run.u, calls.filtered(), plant.isHurried());
      }
      trials.countIf(calls.guaranteed(), "guaranteed on its own");
      trials.countIf(run.status == ControlStatus.FALLBACK && !plant.isHurried(), "solver failed");
    }
  }

  /** Any input between two safe ones is safe, so the filter must let it through. */
  private void requireSafeInputToPass(double[] state) {
    double[] first = firstInput(state, pilot.drawWithin(design.limits()));
    double[] second = firstInput(state, null);
    if (first == null || second == null) {
      return;
    }
    double[] between = Vectors.scaled(0.5, Vectors.plus(first, second));
    double[] change =
        Vectors.times(
            Vectors.minus(firstInput(state, between), between),
            Vectors.reciprocal(plant.inputs(plant.unit)));
    assertThat(Vectors.maxAbs(change)).as("the change of a safe input").isLessThan(1e-5);
    trials.countIf(Vectors.maxAbs(change) == 0, "known to be safe, and passed");
    trials.countIf(true, "known to be safe");
  }

  /** Returns null without a plan. */
  private double[] firstInput(double[] state, double[] wanted) {
    run.start(state, plant.measured == null ? null : plant.initialError.lower());
    calls.setWanted(wanted);
    run.step(0, plant.measured == null ? null : plant.noise.lower());
    return run.status == ControlStatus.OPTIMAL ? run.u.clone() : null;
  }
}
