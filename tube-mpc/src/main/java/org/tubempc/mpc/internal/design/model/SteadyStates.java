package org.tubempc.mpc.internal.design.model;

import java.util.Arrays;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.tables.Tables;
import org.tubempc.sets.Polytope;

/**
 * The steady states (z, v) that a tracking plan may aim at, as a linear function of a few
 * coordinates. A regulator aims at the origin, and has none unless it is a safety filter.
 * Immutable: the arrays that it returns are its own, and must not be changed.
 *
 * <p>The first coordinates move the output, and are scaled so that the offset cost is their squared
 * distance from the reference. The others leave the output alone, and are zero at the cheapest
 * steady state that has it. Last come the scales of any {@link Channels}, which move no state.
 *
 * @param tracked how many coordinates move the output
 * @param map the pair (x, u) as a matrix on the coordinates
 * @param output the tracked output as rows on (x, u). A regulator has no row.
 * @param ofOutput turns a change of the output into the first coordinates, by least squares
 * @param ofPair turns a pair (x, u) into the other coordinates, by least squares
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record SteadyStates(
    Model model,
    int tracked,
    double[][] map,
    double[][] stateMap,
    double[][] inputMap,
    double[][] output,
    double[][] ofOutput,
    double[][] ofPair) {
  private static final double AWAY_FROM_ORIGIN = 100;

  private static SteadyStates of(
      Model model, double[][] moving, double[][] unseen, double[][] output, double[][] weight) {
    int tracked = moving.length;
    double[][] idle =
        Matrices.above(
            unseen, new double[model.channels().scaleCount()][model.states() + model.inputs()]);
    double[][] map =
        Matrices.transpose(Matrices.above(moving, idle), model.states() + model.inputs());
    double[][] stateMap = Arrays.copyOf(map, model.planned());
    double[][] inputMap = Arrays.copyOfRange(map, model.states(), map.length);
    double[][] ofOutput =
        tracked == 0
            ? moving
            : Matrices.times(Matrices.times(moving, Matrices.transpose(output)), weight);
    double[][] ofPair =
        tracked == 0
            ? new double[idle.length][map.length]
            : Matrices.times(idle, steadyStateCost(model));
    return new SteadyStates(model, tracked, map, stateMap, inputMap, output, ofOutput, ofPair);
  }

  /** Returns the origin alone. */
  public static SteadyStates origin(Model model) {
    double[][] none = new double[0][];
    return of(model, none, none, none, none);
  }

  /**
   * Returns all steady states, for a regulator whose plans may end at any. To rest at one costs a
   * multiple of what it would to leave it for the origin.
   */
  public static SteadyStates anywhere(Model model) {
    int n = model.states();
    double[][] cost =
        Matrices.block(model.weightOnState(), 0, 0, n + model.inputs(), n + model.inputs());
    Matrices.place(model.lqr().curvature(), n, n, cost);
    double[][] none = new double[0][];
    double[][] all = model.equilibria().directionsAcross(none);
    return of(
        model,
        none,
        Equilibria.orthonormal(all, Matrices.scale(AWAY_FROM_ORIGIN, cost)),
        none,
        none);
  }

  /** Returns all steady states, for the output y = [C D] (z, v) with an offset weight. */
  public static SteadyStates tracking(Model model, double[][] c, double[][] weight) {
    double[][] cost = steadyStateCost(model);
    double[][] output = Matrices.block(c, 0, 0, c.length, cost.length);
    Equilibria equilibria = model.equilibria();
    double[][] idle = equilibria.directionsAcross(output);
    double[][] moving = equilibria.directionsAcross(Matrices.times(idle, cost));
    if (moving.length == 0) {
      throw new NoSolutionException(
          "nothing can be tracked: the tracked output is zero in every steady state, or has one and the same value in all"
              + model.locked().remark(model.plant()));
    }
    return of(
        model,
        Equilibria.orthonormal(moving, Matrices.congruence(output, weight)),
        Equilibria.orthonormal(idle, cost),
        output,
        weight);
  }

  private static double[][] steadyStateCost(Model model) {
    int n = model.states();
    int width = n + model.inputs();
    double[][] definite =
        Matrices.plusScaled(
            model.lqr().weights().q(), 1e-6, Matrices.block(model.lqr().startWeight(), 0, 0, n, n));
    double[][] cost = Matrices.block(definite, 0, 0, width, width);
    Matrices.place(model.lqr().definiteR(), n, n, cost);
    return cost;
  }

  /** Returns the number of coordinates. */
  public int count() {
    return map[0].length;
  }

  /** Returns the position of the first scale among them. */
  public int firstScale() {
    return count() - model.channels().scaleCount();
  }

  /** Returns whether there is an output to track. */
  public boolean isTracking() {
    return tracked > 0;
  }

  /**
   * Writes the coordinates that put the centre of the tube nearest to a reference, limits aside.
   *
   * @param center that centre, as a pair (x, u)
   * @param change a workspace as long as the reference
   */
  public void nearest(double[] reference, double[] center, double[] change, double[] out) {
    int n = model.states();
    for (int i = 0; i < output.length; i++) {
      change[i] = reference[i];
      for (int j = 0; j < center.length; j++) {
        double origin = j < n ? model.originState()[j] : model.originInput()[j - n];
        change[i] -= output[i][j] * (origin + center[j]);
      }
    }
    Matrices.multiply(ofOutput, change, out);
    for (int j = 0; j < ofPair.length; j++) {
      out[tracked + j] = -Vectors.dot(ofPair[j], center);
    }
  }

  /**
   * Rewrites a set over (deviation, coordinates) as one over (planned state, steady state, steady
   * input, any scales). Its last rows say that the latter two are an equilibrium.
   */
  public Polytope overSteadyStates(Polytope set) {
    int planned = model.planned();
    double[] scale = model.lqr().costSizes();
    double[][] metric = Matrices.diagonal(Vectors.reciprocal(Vectors.times(scale, scale)));
    double[][] moving = Matrices.block(map, 0, 0, map.length, firstScale());
    double[][] coordinates =
        Decompositions.solve(
            Matrices.congruence(moving, metric),
            Matrices.times(Matrices.transpose(moving), metric));
    int scales = model.channels().scaleCount();
    double[][] change = new double[planned + count()][planned + map.length + scales];
    Matrices.place(Matrices.identity(planned), 0, 0, change);
    Matrices.place(Matrices.scale(-1, Matrices.identity(planned)), 0, planned, change);
    Matrices.place(coordinates, planned, planned, change);
    Matrices.place(Matrices.identity(scales), planned + firstScale(), planned + map.length, change);
    double[][] equations = model.equilibria().equations;
    double[][] equilibrium = new double[equations.length][change[0].length];
    Matrices.place(equations, 0, planned, equilibrium);
    double[][] rows =
        Matrices.above(
            Matrices.times(set.normals(), change),
            Matrices.above(equilibrium, Matrices.scale(-1, equilibrium)));
    return Polytope.of(rows, Arrays.copyOf(set.offsets(), rows.length));
  }

  /** Hands these maps to the C runtime. */
  public void tabulate(Tables tables) {
    tables.put("model.steady", map);
    tables.put("target.output", output);
    tables.put("target.of_output", Matrices.block(ofOutput, 0, 0, count(), output.length));
    tables.put("target.of_center", Matrices.above(new double[tracked][map.length], ofPair));
  }

  /**
   * Returns the steady state with the same constant disturbance as a pair that keeps the output.
   */
  public double[] keepingOutput(double[] pair) {
    double[] coordinates = new double[count()];
    coordinatesOf(pair, new double[output.length], coordinates);
    return Vectors.minus(pair, Matrices.times(map, coordinates));
  }

  /**
   * Writes the coordinates of the steady state nearest to a pair (x, u).
   *
   * @param change a workspace as long as the output
   */
  public void coordinatesOf(double[] pair, double[] change, double[] out) {
    Matrices.multiply(output, pair, change);
    Matrices.multiply(ofOutput, change, out);
    for (int j = 0; j < ofPair.length; j++) {
      out[tracked + j] = Vectors.dot(ofPair[j], pair);
    }
  }
}
