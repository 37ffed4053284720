package org.tubempc.mpc.internal.terms;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.Tightening;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.SteadyStates;
import org.tubempc.mpc.internal.design.prediction.Prediction;
import org.tubempc.mpc.internal.design.prediction.SteadyOffset;
import org.tubempc.mpc.internal.problem.Plan;
import org.tubempc.mpc.internal.problem.StepProblem;

/**
 * Fills in the unconstrained optimum of a step's problem. A reference, its preview and constant
 * disturbances act through that alone, so none of them can break the guarantee.
 */
public final class TrackingTerm {
  private final StepProblem problem;
  private final Plan optimum;
  private final Model model;
  private final SteadyStates steady;
  private final Prediction prediction;
  private final PreviewFeedforward preview;

  /** The constant disturbances beyond those that the tube is centred on. */
  private final double[] disturbances;

  /** Where they and the tube's centre leave (x, u), measured from a steady state. */
  private final double[] center;

  private final double[] target;
  private final double[] lastTarget;

  /** The planned state of the response to a preview, one step on. */
  private final double[] response;

  private final double[][] correction;
  private final double[] young;
  private final double[] oldest;
  private final double[] scratch;

  /** The version of the references and the number of the design that the optimum is for. */
  private long filledVersion = -1;

  private long filledNumber;

  /** Prepares to fill in a problem. */
  public TrackingTerm(StepProblem problem) {
    Structure structure = problem.design().structure();
    this.problem = problem;
    optimum = problem.optimum();
    model = structure.model();
    steady = structure.steady();
    prediction = structure.prediction();
    preview = new PreviewFeedforward(structure);
    disturbances =
        new double[structure.error().innovationLength() + model.plant().measuredCenter().length];
    center = new double[model.states() + model.inputs()];
    target = new double[steady.count()];
    lastTarget = new double[target.length];
    response = new double[model.planned()];
    correction = structure.error().correction();
    young = new double[response.length];
    oldest = new double[response.length];
    scratch = new double[response.length];
  }

  /** Takes the constant disturbances: the measured one, and the estimate of the rest. */
  public void setDisturbances(Tightening tightening, DisturbanceFilter filter, double[] measured) {
    int estimated = disturbances.length - measured.length;
    for (int j = 0; j < disturbances.length; j++) {
      double value =
          j < estimated
              ? filter.beyond(tightening.expectedInnovation(), j)
              : measured[j - estimated] - model.plant().measuredCenter()[j - estimated];
      filledVersion = value == disturbances[j] ? filledVersion : -1;
      disturbances[j] = value;
    }
  }

  /**
   * Fills in the optimum for the references, with targets that a design admits.
   *
   * @param number equal for designs with the same numbers
   * @param targets those of that design's structure
   */
  public void fill(
      ReferenceTrajectory references, Tightening tightening, long number, SteadyTarget targets) {
    if (references.version == filledVersion && number == filledNumber && !problem.isVarying()) {
      return;
    }
    filledVersion = references.version;
    filledNumber = number;
    findCenter(tightening);
    Arrays.fill(optimum.deviation(), 0);
    if (prediction.offset() != null) {
      Matrices.multiply(prediction.offset().start(), disturbances, optimum.deviation());
    }
    optimum.setLength(0);
    // If no target is found, the last one stays. Prices may have moved the optimum since.
    Vectors.copy(lastTarget, optimum.steady());
    if (references.previewing) {
      followPreview(references, tightening, targets);
    } else {
      targets.find(tightening, center, references.ahead(0), optimum.steady());
    }
    Vectors.copy(optimum.steady(), lastTarget);
    if (prediction.offset() != null) {
      answerByTubeGain(prediction.offset());
    }
  }

  /** Adds the moves by which K, not K_f, answers the young part of the offset as it dies out. */
  private void answerByTubeGain(SteadyOffset offset) {
    Structure structure = problem.design().structure();
    int stages = structure.stagesUnderTubeGain();
    int stride = prediction.outputs().stride();
    optimum.extendTo(stages * stride);
    Matrices.multiply(offset.young(), disturbances, young);
    Matrices.multiply(offset.oldest(), disturbances, oldest);
    for (int stage = 0; stage < stages; stage++) {
      for (int j = 0; j < correction.length; j++) {
        optimum.moves()[stage * stride + j] += Vectors.dot(correction[j], young);
      }
      for (int i = 0; i < young.length; i++) {
        scratch[i] = Vectors.dot(young, structure.error().a()[i]) - oldest[i];
      }
      Vectors.copy(scratch, young);
    }
  }

  private void findCenter(Tightening tightening) {
    Vectors.copy(tightening.center(), center);
    if (prediction.offset() != null) {
      Matrices.multiplyAdd(prediction.offset().pair(), disturbances, center);
    }
  }

  // The plan begins when the next input acts, so the references of the delay are already past for
  // it.
  private void followPreview(
      ReferenceTrajectory references, Tightening tightening, SteadyTarget targets) {
    int delay = model.plant().delay();
    int stride = prediction.outputs().stride();
    int seen =
        Math.max(
            0, Math.min(prediction.tracking().lookahead(), references.remaining() - 1 - delay));
    int stages = Math.min(seen, prediction.previewStages());
    targets.find(tightening, center, references.ahead(delay + stages), optimum.steady());
    Vectors.copy(optimum.steady(), target);
    targets.find(tightening, center, references.ahead(delay + seen), target);
    preview.endAt(target, optimum.steady());
    for (int stage = seen - 1; stage >= 0; stage--) {
      if (!Arrays.equals(references.ahead(delay + stage), references.ahead(delay + stage + 1))) {
        targets.find(tightening, center, references.ahead(delay + stage), target);
      }
      double[] move = preview.stepBack(target, optimum.steady());
      if (stage < stages) {
        Arrays.fill(optimum.moves(), stage * stride, (stage + 1) * stride, 0);
        System.arraycopy(move, 0, optimum.moves(), stage * stride, move.length);
      }
    }
    optimum.setLength(stages * stride);
    for (int i = 0; i < response.length; i++) {
      double start =
          references.responding
              ? references.response[i] - model.originState()[i]
              : Vectors.dot(steady.stateMap()[i], target);
      response[i] = start - Vectors.dot(steady.stateMap()[i], optimum.steady());
      optimum.deviation()[i] += response[i];
    }
    optimum.advance(response, 0);
    for (int i = 0; i < response.length; i++) {
      response[i] = optimum.state(i, response) + model.originState()[i];
    }
  }

  /** Notes that another term has overwritten the optimum. */
  public void forgetOptimum() {
    filledVersion = -1;
  }

  /** Forgets the last target. */
  public void forget() {
    Arrays.fill(lastTarget, 0);
    filledVersion = -1;
  }

  /** Returns the coordinates of the target. The array is this object's own. */
  public double[] target() {
    return lastTarget;
  }

  /** Moves a preview and the response to it on by the step that has just been planned. */
  public void finishStep(ReferenceTrajectory references) {
    if (references.previewing) {
      Vectors.copy(response, references.response);
      references.advance(prediction.tracking().fading());
    }
  }

  /**
   * Writes the pair (x, u) at which the loop is to rest under a reference, measured from the
   * origin.
   */
  public void restingPair(
      double[] reference, Tightening tightening, SteadyTarget targets, double[] out) {
    findCenter(tightening);
    targets.find(tightening, center, reference, target);
    for (int j = 0; j < out.length; j++) {
      int input = j - model.states();
      out[j] =
          center[j]
              + targets.pairShift[j]
              + Vectors.dot(input < 0 ? steady.stateMap()[j] : steady.inputMap()[input], target);
    }
  }

  /** Returns the coordinates of the steady state under the last {@link #restingPair}. */
  public double[] restingCoordinates() {
    return target;
  }
}
