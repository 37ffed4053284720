package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.TreeSet;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.limits.Limit;
import org.tubempc.mpc.internal.design.prediction.TubeFaces;
import org.tubempc.mpc.internal.problem.Plan;
import org.tubempc.mpc.internal.problem.StepProblem;
import org.tubempc.mpc.internal.terms.TighteningTerm;
import org.tubempc.mpc.internal.verify.RoundingError;
import org.tubempc.mpc.internal.verify.Verifier;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polytope;

/**
 * Gives the verifier plans that no solver made. Each is scaled until it misses its first limit by
 * ten times the tolerance, and must be refused; as far inside, it must pass.
 */
class VerifierTest {
  private static final int HORIZON = 6;
  private static final int STAGES = 400;

  @ParameterizedTest
  @EnumSource(Shape.class)
  void eachKindOfLimitIsHeldToItsToleranceAtEveryStage(Shape shape) {
    var met = new TreeSet<String>();
    for (int seed = 0; seed < 24; seed++) {
      var random = new Random(seed);
      var trial = new Trial(oscillator(random, shape));
      for (int plan = 0; plan < 10; plan++) {
        trial.draw(random);
        trial.scaleUntilItMissesBy(10 * Tolerances.LIMIT);
        met.add(trial.worst);
        assertThat(trial.verdicts()).as("seed %d, %s", seed, trial.worst).containsOnly(false);
        trial.scaleUntilItMissesBy(-10 * Tolerances.LIMIT);
        assertThat(trial.verdicts()).as("seed %d, %s", seed, trial.worst).containsOnly(true);
      }
    }
    for (String kind : new String[] {"STATE", "INPUT", "INPUT_RATE", "MIXED"}) {
      assertThat(met)
          .contains(kind + " at the start", kind + " in the horizon", kind + " beyond it");
    }
  }

  @Test
  void theErrorIsHeldToEachFaceOfARigidTube() {
    for (int seed = 0; seed < 20; seed++) {
      var random = new Random(seed);
      var trial = new Trial(oscillator(random, Shape.RIGID));
      for (int face = 0; face < 10; face++) {
        double[] direction = random.doubles(trial.problem.state().length, -1, 1).toArray();
        trial.moveStateUntilItMissesBy(direction, 10 * Tolerances.SHIFTED_TUBE);
        assertThat(trial.verdicts()).as("seed %d", seed).containsOnly(false);
        trial.moveStateUntilItMissesBy(direction, 10 * Tolerances.NEW_TUBE);
        assertThat(trial.verdicts()[0]).as("seed %d", seed).isFalse();
        trial.moveStateUntilItMissesBy(direction, -10 * Tolerances.NEW_TUBE);
        assertThat(trial.verdicts()).as("seed %d", seed).containsOnly(true);
      }
    }
  }

  @Test
  void aGrowingTubeMustStartAtTheState() {
    var random = new Random(1);
    var trial = new Trial(oscillator(random, Shape.GROWING));
    trial.draw(random);
    trial.scaleUntilItMissesBy(-0.1);
    assertThat(trial.verdicts()).containsOnly(true);
    trial.problem.state()[0] *= 1 + 1e-12;
    assertThat(trial.verdicts()).containsOnly(false);
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void aNaNAnywhereIsRefused(Shape shape) {
    var random = new Random(2);
    var trial = new Trial(oscillator(random, shape).tracking(new double[][] {{1, 0}}, 10));
    trial.draw(random);
    Plan plan = trial.plan;
    for (double[] part :
        new double[][] {plan.deviation(), plan.steady(), plan.moves(), trial.problem.state()}) {
      for (int entry = 0; entry < part.length; entry++) {
        trial.scaleUntilItMissesBy(-0.1);
        assertThat(trial.verdicts()).containsOnly(true);
        part[entry] = Double.NaN;
        assertThat(trial.verdicts()).containsOnly(false);
      }
    }
  }

  /** A lightly damped plant in odd units. One kind of limit is much tighter than the others. */
  private static TubeMpcBuilder oscillator(Random random, Shape shape) {
    double unit = Math.pow(10, random.nextInt(9) - 4);
    double angle = random.nextDouble(0.1, 0.4);
    double radius = random.nextDouble(0.95, 1.02);
    double cos = radius * Math.cos(angle);
    double sin = radius * Math.sin(angle);
    double[] bound = Vectors.filled(4, 100);
    bound[random.nextInt(4)] = 1;
    var plant =
        LinearSystem.of(
            new double[][] {{cos, sin * unit}, {-sin / unit, cos}}, new double[][] {{0}, {1}});
    var builder =
        TubeMpc.builder(plant)
            .stateLimits(
                Box.of(
                    new double[] {-bound[0] * unit, Double.NEGATIVE_INFINITY},
                    new double[] {2 * bound[0] * unit, 1e20}))
            .inputLimits(Box.of(new double[] {-2 * bound[1]}, new double[] {bound[1]}))
            .inputRateLimits(Box.symmetric(bound[2]))
            .mixedLimits(Polytope.of(new double[][] {{1 / unit, 0, 1}}, new double[] {bound[3]}))
            .disturbance(Box.symmetric(0.002 * unit, 0.002))
            .cost(new double[] {1 / (unit * unit), 1}, new double[] {100})
            .horizon(HORIZON)
            .shape(shape);
    return random.nextBoolean() ? builder.tracking(new double[][] {{1 / unit, 0}}, 1) : builder;
  }

  /** A problem, and a plan that is a multiple of a random one. */
  private static final class Trial {
    final StepProblem problem;
    final Plan plan;

    /** The kind and the stage of the limit that the plan comes nearest to breaking. */
    String worst = "";

    private final Design design;
    private final Plan drawn;
    private final Verifier verifier;
    private final RoundingError rounding;

    Trial(TubeMpcBuilder builder) {
      design = builder.design().design;
      problem = new StepProblem(design);
      new TighteningTerm(problem).fill(design, 1, null);
      plan = new Plan(design.structure(), HORIZON);
      drawn = new Plan(design.structure(), HORIZON);
      verifier = new Verifier(design.structure());
      rounding = new RoundingError(design.structure());
    }

    void draw(Random random) {
      double[] sizes = design.model().lqr().costSizes();
      for (double[] part : new double[][] {drawn.deviation(), drawn.steady(), drawn.moves()}) {
        double size = Math.pow(10, -2 * random.nextDouble());
        Arrays.setAll(part, i -> size * random.nextGaussian());
      }
      Arrays.setAll(drawn.deviation(), i -> sizes[i] * drawn.deviation()[i]);
      drawn.setLength(drawn.moves().length);
    }

    /** Returns whether the plan passes as a new one, and as a shifted one. */
    boolean[] verdicts() {
      return new boolean[] {
        verifier.accepts(problem, plan, rounding), verifier.acceptsShifted(problem, plan, rounding)
      };
    }

    void scaleUntilItMissesBy(double share) {
      solve(this::missAtScale, share);
    }

    void moveStateUntilItMissesBy(double[] direction, double share) {
      TubeFaces faces = design.structure().prediction().faces();
      solve(
          scale -> {
            Vectors.scale(scale, direction, problem.state());
            double miss = Double.NEGATIVE_INFINITY;
            for (int face = 0; face < faces.count(); face++) {
              double excess =
                  Vectors.dot(faces.onError()[face], problem.state())
                      - problem.faces().offset()[face];
              miss = Math.max(miss, excess / problem.faces().size()[face]);
            }
            return miss;
          },
          share);
    }

    /** Bisects a miss that grows with the scale. The last call is at the root. */
    private static void solve(DoubleUnaryOperator miss, double wanted) {
      double low = 0;
      double high = 0x1p-30;
      while (miss.applyAsDouble(high) < wanted) {
        high *= 16;
      }
      for (int halving = 0; halving < 45; halving++) {
        double middle = (low + high) / 2;
        if (miss.applyAsDouble(middle) < wanted) {
          low = middle;
        } else {
          high = middle;
        }
      }
      assertThat(miss.applyAsDouble(high)).isBetween(wanted - 1e-11, wanted + 1e-11);
    }

    /** Rolls the plan out a stage at a time, and returns its largest miss as a share of a size. */
    private double missAtScale(double scale) {
      Vectors.scale(scale, drawn.deviation(), plan.deviation());
      Vectors.scale(scale, drawn.steady(), plan.steady());
      Vectors.scale(scale, drawn.moves(), plan.moves());
      plan.setLength(drawn.length());
      double[] deviation = plan.deviation().clone();
      Arrays.setAll(problem.state(), i -> plan.state(i, deviation));
      double[] z = new double[deviation.length];
      double miss = Double.NEGATIVE_INFINITY;
      int worstStage = 0;
      int worstLimit = 0;
      for (int stage = 0; stage < STAGES; stage++) {
        Arrays.setAll(z, i -> plan.state(i, deviation));
        double v = plan.input(0, deviation, stage);
        for (int i = 0; i < design.limits().hardCount(); i++) {
          Limit limit = design.limits().get(i);
          double value = Vectors.dot(limit.onState(), z) + limit.onInput()[0] * v;
          double share =
              (value - problem.limits().bound()[i] - problem.offset(stage, i))
                  / problem.limits().size()[i];
          if (share > miss) {
            miss = share;
            worstStage = stage;
            worstLimit = i;
          }
        }
        plan.advance(deviation, stage);
      }
      worst =
          design.limits().get(worstLimit).quantity()
              + (worstStage == 0
                  ? " at the start"
                  : worstStage < HORIZON ? " in the horizon" : " beyond it");
      return miss;
    }
  }
}
