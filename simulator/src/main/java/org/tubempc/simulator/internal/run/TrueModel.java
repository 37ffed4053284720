package org.tubempc.simulator.internal.run;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.MinkowskiSum;
import org.tubempc.sets.VertexHull;
import org.tubempc.simulator.internal.sampling.RandomPoints;

/**
 * The model that one true plant follows: the one that is fixed, or else the one last announced. If
 * that has extreme models, each step draws a mixture of them:
 *
 * <pre>
 * x+ = the nominal prediction + sum over i of lambda_i (model i's prediction less that) + w
 * </pre>
 */
final class TrueModel {
  private final RandomPoints points;
  private final Disturbances disturbances;

  private LinearSystem announced;
  private boolean announcedAsSet;
  private boolean fixed;

  /** Whether a plant of the user's takes the place of every model. */
  private boolean replaced;

  /** What the plant follows, less the errors of the extreme models. There are none, or several. */
  private LinearSystem base;

  private List<LinearSystem> extremes = List.of();

  /** By extreme model: its prediction less the nominal one, its E, its harm, and lambda. */
  private double[][] errors = {};

  private double[][][] effects = {};
  private double[] harm = {};
  private double[] weights = {};

  /** The mixture's E, if the models differ in that. */
  private double @Nullable [][] effect;

  TrueModel(LinearSystem system, RandomPoints points, Disturbances disturbances) {
    this.points = points;
    this.disturbances = disturbances;
    announced = system;
    base = system;
  }

  /** Leaves the nominal model alone, to aim the worst case and to give E. */
  void replace() {
    replaced = true;
  }

  boolean isReplaced() {
    return replaced;
  }

  void start(LinearSystem system) {
    fixed = false;
    announce(system);
  }

  void announce(LinearSystem system) {
    announced = system;
    List<LinearSystem> models = system.models();
    announcedAsSet = !models.isEmpty();
    if (!fixed) {
      follow(system, replaced ? List.of() : models);
    }
  }

  boolean isAnnouncedAsSet() {
    return announcedAsSet;
  }

  /** Follows one model from now on. What it was not given is the announced plant's. */
  void fix(LinearSystem model) {
    if (!replaced) {
      fixed = true;
      follow(announced, announced.withModels(List.of(model)).models());
    }
  }

  private void follow(LinearSystem system, List<LinearSystem> models) {
    base = models.size() == 1 ? models.get(0) : system;
    extremes = models.size() == 1 ? List.of() : models;
    errors = new double[extremes.size()][system.stateCount()];
    harm = new double[errors.length];
    weights = new double[errors.length];
    effects = extremes.stream().map(TrueModel::effectOf).toArray(double[][][]::new);
    double[][] own = effectOf(base);
    effect =
        Arrays.stream(effects).allMatch(each -> Arrays.deepEquals(each, own))
            ? null
            : Matrices.copy(own);
    disturbances.enterBy(own);
  }

  private static double[][] effectOf(LinearSystem system) {
    return system.e().orElse(new double[0][]);
  }

  /** Writes the next state without w and without the error of a mixture. */
  void predict(double[] state, double[] input, double[] measured, double[] next) {
    base.predict(state, input, measured, next);
    for (int i = 0; i < errors.length; i++) {
      extremes.get(i).predict(state, input, measured, errors[i]);
      Vectors.addScaled(-1, next, errors[i]);
    }
  }

  /** Returns the set of all that a mixture and the disturbances may add to that prediction. */
  ConvexSet reach() {
    return errors.length == 0 || !Double.isFinite(Matrices.maxAbs(errors))
        ? disturbances.reach()
        : MinkowskiSum.of(disturbances.reach(), VertexHull.of(errors));
  }

  /**
   * Draws lambda, and adds the mixture's error to a state.
   *
   * @param harmful the direction in which a move of the state does most harm
   */
  void draw(double[] harmful, double[] state) {
    if (errors.length == 0) {
      return;
    }
    for (int i = 0; points.isAdversarial() && i < harm.length; i++) {
      harm[i] =
          Vectors.dot(harmful, errors[i])
              + (effect == null ? 0 : disturbances.harmOfForecastError(harmful, effects[i]));
    }
    points.sampleWeights(harm, weights);
    addMixture(state);
    if (effect != null) {
      mixEffects(effect);
    }
  }

  /** Returns what the model of this step added to the announced nominal one, unless it was that. */
  Optional<double[]> error(double[] state, double[] input, double[] measured) {
    if (replaced || !(fixed || announcedAsSet)) {
      return Optional.empty();
    }
    double[] error = new double[state.length];
    double[] nominal = new double[state.length];
    base.predict(state, input, measured, error);
    announced.predict(state, input, measured, nominal);
    Vectors.addScaled(-1, nominal, error);
    addMixture(error);
    return Optional.of(error);
  }

  private void addMixture(double[] state) {
    for (int i = 0; i < weights.length; i++) {
      Vectors.addScaled(weights[i], errors[i], state);
    }
  }

  private void mixEffects(double[][] mixed) {
    for (int row = 0; row < mixed.length; row++) {
      Arrays.fill(mixed[row], 0);
      for (int i = 0; i < weights.length; i++) {
        Vectors.addScaled(weights[i], effects[i][row], mixed[row]);
      }
    }
    disturbances.enterBy(mixed);
  }
}
