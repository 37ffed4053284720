package org.tubempc.simulator.internal.fit;

import java.util.List;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.simulator.internal.check.Coverage;
import org.tubempc.simulator.internal.explain.LoggedPlant;
import org.tubempc.simulator.internal.identify.Realisation;
import org.tubempc.simulator.internal.log.LogData;
import org.tubempc.simulator.internal.log.Rows;

/** What a log cannot prove of a fit, in words. */
final class Doubts {
  private static final int VALUES_PER_PARAMETER = 10;
  private static final double TIME_CONSTANTS = 3;
  private static final double SURPRISING_SCALE = 3;

  /** An error of this share of an output's own deviation leaves little that the model explains. */
  private static final double MOSTLY_ERROR = 0.7;

  private Doubts() {}

  static List<String> of(Subject subject, FittedSets sets) {
    LoggedPlant plant = subject.plant();
    LogData log = plant.log();
    int steps = Coverage.steps(plant.stretches());
    List<String> doubts = Coverage.warnings(log, steps);
    Realisation model = subject.fitted();
    if (model != null) {
      addOnModel(plant, model.order(), sets.prediction(), doubts);
    }
    if (HeldOut.moving(log, subject.heldOut().unseen(plant.stretches(), 1)) == 0
        && HeldOut.moving(log, plant.stretches()) > 0) {
      doubts.add(
          "no input moves in the held-out rows, so they are too quiet to test how the plant answers a change");
    }
    if (sets.outliers().length > 0) {
      doubts.add(
          Text.format(
              "a few outliers set the size of the sets: without %s the tube would be %s times thinner. If those are faults of the log, empty their cells",
              Rows.inWords(log.linesOf(sets.outliers())),
              Text.number(Realisation.rounded(sets.outlierFactor(), 2))));
    } else if (sets.heldOutScale() > SURPRISING_SCALE) {
      doubts.add(
          Text.format(
              "the held-out rows needed %.1f times the sets of the others, so a further log may need wider sets again. Hold one against the file with 'tubempc check'",
              sets.heldOutScale()));
    }
    return doubts;
  }

  private static void addOnModel(
      LoggedPlant plant, int order, Prediction prediction, List<String> doubts) {
    LogData log = plant.log();
    int steps = Coverage.steps(plant.stretches());
    int p = plant.c().length;
    int parameters = (order + 1) * p + order * (log.inputs()[0].length + log.measured()[0].length);
    if ((long) steps * p < (long) VALUES_PER_PARAMETER * parameters) {
      doubts.add(
          "the log is too short for a model of order "
              + order
              + ": it has "
              + steps * p
              + " readings for "
              + parameters
              + " parameters");
    }
    double timeConstant = -1 / Math.log(Decompositions.spectralRadius(plant.a()));
    if (timeConstant < 0 || TIME_CONSTANTS * timeConstant > steps) {
      doubts.add(
          (timeConstant < 0
                  ? "the model is unstable"
                  : Text.format("the model's slowest time constant is %.0f steps", timeConstant))
              + ". If the plant does settle, the log is too short to show where");
    }
    double[][] outputs = Matrices.transpose(log.outputs());
    for (int i = 0; i < p; i++) {
      double deviation = Prediction.deviation(outputs[i]);
      if (prediction.rms()[i] > MOSTLY_ERROR * deviation) {
        doubts.add(
            Text.format(
                "the inputs explain little of %s: the error of its prediction is %.3g, and it only moves by %.3g (both rms). The log is too quiet, or the plant is not linear in these inputs",
                Coverage.label(log.columns().outputs().get(i)), prediction.rms()[i], deviation));
      }
    }
  }
}
