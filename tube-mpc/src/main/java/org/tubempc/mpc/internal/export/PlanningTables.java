package org.tubempc.mpc.internal.export;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.RecoveryTightening;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.prediction.Outputs;
import org.tubempc.mpc.internal.design.prediction.Prediction;
import org.tubempc.mpc.internal.design.prediction.RoundingGains;
import org.tubempc.mpc.internal.design.prediction.SlackGains;
import org.tubempc.mpc.internal.design.prediction.SteadyOffset;
import org.tubempc.mpc.internal.design.prediction.TrackingGains;
import org.tubempc.mpc.internal.design.prediction.TubeFaces;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.mpc.internal.tables.Tables;
import org.tubempc.sets.ConvexSet;

/** Hands the tables that plans are made from to the C runtime. */
final class PlanningTables {
  private final Design design;
  private final Prediction prediction;
  private final Structure structure;
  private final Model model;
  private final Outputs outputs;
  private final Tables tables;

  PlanningTables(Design design, Tables tables) {
    this.design = design;
    this.tables = tables;
    structure = design.structure();
    prediction = structure.prediction();
    model = structure.model();
    outputs = prediction.outputs();
  }

  void write() {
    writeOutputs();
    writeResponses();
    writeChecks();
    writeFaces();
    writeRecovery();
    writeRestShift();
    if (structure.steady().isTracking()) {
      writeTracking();
    }
  }

  private void writeOutputs() {
    tables.size("HORIZON", prediction.horizon().stages());
    tables.size("STRIDE", outputs.stride());
    tables.size("MOVES", prediction.variables() - prediction.firstMove());
    tables.size("OUTPUTS", outputs.count());
    tables.size("HARD_OUTPUTS", outputs.hardCount());
    tables.put("limits.output", outputs.outputOf());
    tables.put("limits.sign", outputs.signOf());
    tables.put("outputs.upper_limit", outputs.upperLimit());
    tables.put("outputs.lower_limit", outputs.lowerLimit());
    writeStage();
  }

  // Most outputs are an entry of the deviation, and need no row of their own.
  private void writeStage() {
    int planned = model.planned();
    int width = planned + outputs.stride();
    List<double[]> rows =
        new ArrayList<>(List.of(Matrices.beside(model.lqr().loop(), outputs.moveEffect())));
    int[] place = new int[outputs.count()];
    for (int output = 0; output < place.length; output++) {
      double[] row = Vectors.concat(outputs.onDeviation()[output], outputs.onMove()[output]);
      int entry = Vectors.largestAbove(0, row, planned);
      boolean isEntry = entry >= 0 && Vectors.agree(row, 1, Vectors.axis(width, entry, 1), 0);
      place[output] = isEntry ? entry : planned + rows.size();
      if (!isEntry) {
        rows.add(row);
      }
    }
    tables.put("outputs.place", place);
    tables.size(
        "STAGE_ROWS", tables.putColumns("outputs.stage", rows.toArray(double[][]::new), width, 2));
  }

  private void writeResponses() {
    tables.size("DEPTH", prediction.responses().depth());
    tables.size("POWERS", prediction.powers().count());
    tables.size("BLOCK_POWER", prediction.lifted().power());
    tables.put("outputs.to_start", prediction.responses().toStart());
    tables.put("outputs.to_moves", prediction.responses().toMoves());
    tables.put("outputs.power", prediction.powers().count(), prediction.powers()::get);
    tables.put(
        "outputs.inverse_length",
        byStage(
            outputs.count(),
            prediction.responses().depth(),
            prediction.responses()::inverseLength));
  }

  private void writeChecks() {
    tables.put("tail.root", prediction.terminal().root());
    tables.put("tail.reach_now", prediction.terminal().reachNow());
    tables.put("tail.reach_after", prediction.terminal().reachAfter());
    RoundingGains rounding = prediction.rounding();
    tables.put("rounding.spread", rounding.spread());
    tables.put(
        "rounding.per_deviation",
        Matrices.times(
            rounding.spread(),
            Arrays.stream(Matrices.above(model.lqr().startMap(), model.lqr().moveMap()))
                .mapToDouble(Vectors::norm)
                .toArray()));
    tables.put(
        "rounding.per_steady",
        Matrices.times(
            rounding.spread(),
            Arrays.stream(
                    Matrices.above(structure.steady().stateMap(), structure.steady().inputMap()))
                .mapToDouble(Vectors::norm)
                .toArray()));
    tables.put("rounding.on_limit", rounding.onLimit());
    tables.put("rounding.feedforward", rounding.feedforward());
  }

  private void writeFaces() {
    TubeFaces faces = prediction.faces();
    int pairs = faces.opposite().length;

    tables.size("SCANNED", faces.scanned().length);

    tables.feature("LONE_FACES", pairs < faces.scanned().length);
    tables.put("faces.scale", faces.scale());

    tables.put("faces.scanned", faces.scanned());
    tables.put(
        "faces.opposite",
        faces.scanned().length,
        k -> k < pairs ? faces.opposite()[k] : Opposites.NONE);
    tables.put("faces.successor", faces.successor());
    tables.put("faces.joins_next", faces.joinsNext().length, row -> faces.joinsNext()[row]);
    tables.size(
        "SCAN_ROWS",
        tables.putColumns("faces.scan", faces.scannedOnError().rows(), model.planned(), 4));
  }

  private void writeRecovery() {
    int stages = prediction.horizon().recoveryStages();
    SlackGains slacks = prediction.slacks();
    int variables = Math.max(prediction.variables(), slacks.count() + stages * outputs.stride());
    tables.size("RECOVERY_STAGES", stages);
    tables.size("SLACKS", slacks.count());
    tables.size("VARIABLES", variables + variables % 2);
    tables.put("outputs.slack_gain", slacks.gain());
    tables.put(
        "outputs.move_length",
        byStage(outputs.count(), stages, prediction.responses()::moveLength));

    var room = new RecoveryTightening(structure);
    room.use(design);
    int early = RecoveryTightening.stagesKept(structure);
    tables.size("EARLY_STAGES", early);
    tables.put(
        "limits.first_early_room",
        byStage(
            structure.limits().count(), early, (limit, stage) -> room.unusedMargin(stage, limit)));
    ConvexSet load = structure.error().othersThanDisturbance(null);
    if (load != null) {
      double[][] directions = structure.limits().directionsIn(structure.error());
      tables.put(
          "limits.early_load",
          directions.length,
          limit -> pushesBefore(early, load, directions[limit]));
    }
  }

  /** Returns for each stage the push that comes to count there. */
  private double[] pushesBefore(int stages, ConvexSet load, double[] firstDirection) {
    double[] pushes = new double[stages];
    double[] direction = firstDirection;
    for (int stage = 1; stage < stages; stage++) {
      pushes[stage] = load.support(direction);
      direction = Matrices.times(direction, structure.error().a());
    }
    return pushes;
  }

  private void writeRestShift() {
    SteadyOffset shift = prediction.offset();
    tables.feature("REST_SHIFT", shift != null);
    if (shift != null) {
      tables.put("rest_shift.pair", shift.pair());
      tables.put("rest_shift.planned", shift.start());
    }
  }

  private void writeTracking() {
    TrackingGains gains = prediction.tracking();
    tables.put("steady.pinned_map", gains.fixedStartMap());
    tables.put("steady.pull", gains.pull());
    double[] stretch = gains.stretch();
    double[][] onSteady = structure.limits().onSteady();
    tables.put("steady.stretch", stretch);
    tables.put(
        "steady.stretched_limits", onSteady.length, i -> Vectors.times(onSteady[i], stretch));
    tables.put("limits.on_steady", onSteady);
    tables.put(
        "limits.steady_scale", onSteady.length, i -> DenseInequalities.inverseLength(onSteady[i]));

    tables.size("LOOKAHEAD", gains.lookahead());
    tables.size("PREVIEW_STAGES", prediction.previewStages());
    tables.size("FADING", gains.fading());
    tables.put("preview.on_end", gains.onEnd());
    tables.put("preview.on_costate", gains.onCostate());
    tables.put("preview.on_move", gains.onMove());
  }

  private static double[][] byStage(
      int rows, int stages, ToDoubleBiFunction<Integer, Integer> entry) {
    return IntStream.range(0, rows)
        .mapToObj(
            row ->
                IntStream.range(0, stages)
                    .mapToDouble(stage -> entry.applyAsDouble(row, stage))
                    .toArray())
        .toArray(double[][]::new);
  }
}
