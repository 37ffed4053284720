package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Limit;
import org.tubempc.mpc.internal.model.LimitTable;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.SteadyStates;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.qp.DualActiveSet;
import org.tubempc.mpc.internal.qp.Inequalities;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.mpc.internal.tightening.Tube;

/**
 * The input for a state from which no plan exists. It solves a QP from that very state, with the
 * input's own limits hard, and a heavily penalised slack on each other limit at each stage.
 *
 * <p>The soft limits are the tightened ones, so the state is led back to where plans exist.
 */
public final class Recovery implements Inequalities {
  static final int MOST_STAGES = 40;

  private static final int LEAST_STAGES = 10;
  private static final int MOST_VARIABLES = 600;

  /** A violation costs at least a million times what it would take to remove it by the input. */
  private static final double SLACK_EASE = 1e-3;

  private static final double TOLERANCE = 1e-10;

  private final Prediction prediction;
  private final Model model;
  private final LimitTable table;
  private final int stages;
  private final int firstSlack;
  private final int slacksPerStage;

  /** For each output its slack within a stage or -1, and the slack's coefficient. */
  private final int[] slackOf;

  private final double[] slackGain;
  private final double[][] inverseLength;

  /** For each output and stage its value if no move is made. */
  private final double[][] drift;

  private final double[] bounds;
  private final double[] deviation;
  private final Rollout rollout;
  private final DualActiveSet kernel;
  private final InputProjection projection;
  private int iterations;

  Recovery(Prediction prediction) {
    this.prediction = prediction;
    model = prediction.model;
    table = prediction.limits.table;
    int outputs = prediction.outputCount();
    slackOf = new int[outputs];
    int soft = 0;
    for (int output = 0; output < outputs; output++) {
      slackOf[output] = table.rows.get(prediction.upperLimit[output]).isHard() ? -1 : soft++;
    }
    slacksPerStage = soft;
    int wanted = Math.min(MOST_STAGES, Math.max(LEAST_STAGES, model.horizon + 1));
    stages = Math.max(2, Math.min(wanted, MOST_VARIABLES / (model.inputs + soft)));
    firstSlack = stages * model.inputs;
    slackGain = new double[outputs];
    inverseLength = new double[outputs][stages];
    scaleRows();
    drift = new double[outputs][stages];
    bounds = new double[table.count()];
    deviation = new double[model.planned];
    rollout = new Rollout(prediction);
    kernel = new DualActiveSet(firstSlack + stages * soft);
    projection = new InputProjection(model, table);
  }

  // Slack is measured in shares of a limit's size, so that limits in any units weigh alike.
  private void scaleRows() {
    double reach = Double.POSITIVE_INFINITY;
    for (int output = 0; output < slackOf.length; output++) {
      reach =
          Math.min(
              reach,
              1
                  / (prediction.inverseLength[output][stages - 1]
                      * table.size[prediction.upperLimit[output]]));
    }
    double[] row = new double[firstSlack];
    for (int output = 0; output < slackOf.length; output++) {
      slackGain[output] =
          slackOf[output] < 0 ? 0 : SLACK_EASE * reach * table.size[prediction.upperLimit[output]];
      Arrays.fill(row, 0);
      for (int stage = 0; stage < stages; stage++) {
        prediction.writeMoveResponse(output, stage, 1, row, 0);
        inverseLength[output][stage] =
            DenseInequalities.inverseRoot(
                Vectors.dot(row, row) + slackGain[output] * slackGain[output]);
      }
    }
  }

  /** Writes an input that keeps the input's own limits. */
  public void findInput(Tube tube, double[] state, double[] target, double[] input) {
    SteadyStates steady = tube.shape.steady;
    for (int i = 0; i < deviation.length; i++) {
      deviation[i] = state[i] - Vectors.dot(steady.stateMap[i], target);
    }
    for (int i = 0; i < bounds.length; i++) {
      Limit limit = table.rows.get(i);
      bounds[i] =
          (limit.isHard() ? limit.bound() : tube.tightened[i])
              - Vectors.dot(prediction.limits.onSteady[i], target);
    }
    findDrift();
    boolean solved = kernel.solve(this) == DualActiveSet.Outcome.OPTIMAL;
    iterations = kernel.iterations();
    for (int i = 0; i < input.length; i++) {
      double move = solved ? Vectors.dot(model.moveMap[i], kernel.solution()) : 0;
      input[i] =
          Vectors.dot(model.planGain[i], deviation)
              + move
              + Vectors.dot(steady.inputMap[i], target);
    }
    projection.project(state, input);
  }

  /** Returns the iterations of the last solve. */
  public int iterations() {
    return iterations;
  }

  private void findDrift() {
    rollout.start(deviation);
    for (int stage = 0; stage < stages; stage++) {
      rollout.rest();
      for (int output = 0; output < drift.length; output++) {
        drift[output][stage] = rollout.output(output);
      }
      rollout.advance();
    }
  }

  @Override
  public int violatedRow(double[] y, double distance) {
    int found = NONE;
    double worst = distance;
    rollout.start(deviation);
    for (int stage = 0; stage < stages; stage++) {
      rollout.move(y, stage * model.inputs);
      for (int output = 0; output < slackOf.length; output++) {
        double value =
            rollout.output(output)
                + (slackOf[output] < 0 ? 0 : slackGain[output] * y[slack(output, stage)]);
        int lower = prediction.lowerLimit[output];
        int limit =
            lower != Opposites.NONE && -value > bounds[lower]
                ? lower
                : prediction.upperLimit[output];
        double violation =
            (prediction.signOf[limit] * value - bounds[limit] - TOLERANCE * table.size[limit])
                * inverseLength[output][stage];
        if (violation > worst) {
          worst = violation;
          found = stage * bounds.length + limit;
        }
      }
      rollout.advance();
    }
    return found;
  }

  private int slack(int output, int stage) {
    return firstSlack + stage * slacksPerStage + slackOf[output];
  }

  @Override
  public void normal(int row, double[] out) {
    int stage = row / bounds.length;
    int output = prediction.outputOf[row % bounds.length];
    double factor = prediction.signOf[row % bounds.length] * inverseLength[output][stage];
    Arrays.fill(out, 0);
    prediction.writeMoveResponse(output, stage, factor, out, 0);
    if (slackOf[output] >= 0) {
      out[slack(output, stage)] = factor * slackGain[output];
    }
  }

  @Override
  public double bound(int row) {
    int stage = row / bounds.length;
    int limit = row % bounds.length;
    int output = prediction.outputOf[limit];
    return (bounds[limit] - prediction.signOf[limit] * drift[output][stage])
        * inverseLength[output][stage];
  }
}
