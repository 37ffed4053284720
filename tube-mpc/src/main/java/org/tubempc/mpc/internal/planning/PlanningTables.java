package org.tubempc.mpc.internal.planning;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.mpc.internal.tables.Tables;
import org.tubempc.mpc.internal.tightening.Design;
import org.tubempc.mpc.internal.tightening.Geometry;
import org.tubempc.sets.ConvexSet;

/** Hands what a {@link Planner} works from to the C runtime. */
public final class PlanningTables {
  private final Prediction prediction;
  private final Geometry geometry;
  private final Model model;
  private final Outputs outputs;
  private final Tables tables;

  private PlanningTables(Prediction prediction, Tables tables) {
    this.prediction = prediction;
    this.tables = tables;
    geometry = prediction.geometry;
    model = prediction.model;
    outputs = prediction.outputs;
  }

  /** Writes the tables for a design and its prediction. */
  public static void write(Design design, Prediction prediction, Tables tables) {
    var writer = new PlanningTables(prediction, tables);
    writer.writeOutputs();
    writer.writeResponses();
    writer.writeChecks();
    writer.writeFaces();
    writer.writeRecovery(design);
    writer.writeRestShift();
    if (design.geometry().steady().isTracking()) {
      writer.writeTracking();
    }
  }

  private void writeOutputs() {
    tables.size("HORIZON", prediction.horizon.stages());
    tables.size("STRIDE", prediction.stride);
    tables.size("MOVES", prediction.variables() - prediction.firstMove);
    tables.size("OUTPUTS", outputs.count());
    tables.size("HARD_OUTPUTS", outputs.hardCount);
    tables.put("limits.output", outputs.outputOf);
    tables.put("limits.sign", outputs.signOf);
    tables.put("outputs.upper_limit", outputs.upperLimit);
    tables.put("outputs.lower_limit", outputs.lowerLimit);
    writeStage();
  }

  // Most outputs are an entry of the deviation, and need no row of their own.
  private void writeStage() {
    int planned = model.planned();
    int width = planned + prediction.stride;
    List<double[]> rows =
        new ArrayList<>(List.of(Matrices.beside(model.planLoop(), outputs.moveEffect)));
    int[] place = new int[outputs.count()];
    for (int output = 0; output < place.length; output++) {
      double[] row = Vectors.concat(outputs.onDeviation[output], outputs.onMove[output]);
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
    tables.size("DEPTH", prediction.depth);
    tables.size("POWERS", prediction.powers.count());
    tables.size("BLOCK_POWER", prediction.block.power);
    tables.put("outputs.to_start", prediction.startResponse);
    tables.put("outputs.to_moves", prediction.moveResponse);
    tables.put("outputs.power", prediction.powers.count(), prediction.powers::get);
    tables.put(
        "outputs.inverse_length",
        byStage(outputs.count(), prediction.depth, prediction::inverseLength));
  }

  private void writeChecks() {
    tables.put("tail.root", prediction.tail.root);
    tables.put("tail.reach_now", prediction.tail.reachNow);
    tables.put("tail.reach_after", prediction.tail.reachAfter);
    Rounding rounding = prediction.rounding;
    tables.put("rounding.spread", rounding.spread);
    tables.put("rounding.per_deviation", rounding.perDeviation);
    tables.put("rounding.per_steady", rounding.perSteady);
    tables.put("rounding.on_limit", rounding.onLimit);
    tables.put("rounding.feedforward", rounding.feedforward);
  }

  private void writeFaces() {
    AnchorGeometry faces = prediction.anchor;
    int pairs = faces.opposite.length;

    tables.size("SCANNED", faces.scanned.length);

    tables.feature("LONE_FACES", pairs < faces.scanned.length);
    tables.put("faces.scale", faces.factor);

    tables.put("faces.scanned", faces.scanned);
    tables.put(
        "faces.opposite",
        faces.scanned.length,
        k -> k < pairs ? faces.opposite[k] : Opposites.NONE);
    tables.put("faces.successor", faces.shifted);
    tables.put("faces.joins_next", faces.joinsNext.length, row -> faces.joinsNext[row]);
    tables.size(
        "SCAN_ROWS",
        tables.putColumns("faces.scan", faces.scannedOnError.rows(), model.planned(), 4));
  }

  private void writeRecovery(Design design) {
    int stages = Recovery.stagesFor(prediction.horizon);
    var slacks = new Slacks(prediction, stages, stages);
    int variables = Math.max(prediction.variables(), slacks.count + stages * prediction.stride);
    tables.size("RECOVERY_STAGES", stages);
    tables.size("SLACKS", slacks.count);
    tables.size("VARIABLES", variables + variables % 2);
    tables.put("outputs.slack_gain", slacks.gain);
    tables.put("outputs.move_length", byStage(outputs.count(), stages, prediction::moveLength));

    var room = new EarlyRoom(geometry, stages);
    room.load(design);
    int early = EarlyRoom.stagesKept(geometry, stages);
    tables.size("EARLY_STAGES", early);
    tables.put(
        "limits.first_early_room",
        byStage(outputs.limitCount(), early, (limit, stage) -> room.at(stage, limit)));
    ConvexSet load = geometry.error().othersThanDisturbance(null);
    if (load != null) {
      double[][] directions = geometry.limits().directionsIn(geometry.error());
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
      direction = Matrices.times(direction, geometry.error().a());
    }
    return pushes;
  }

  private void writeRestShift() {
    RestShift shift = prediction.restShift;
    tables.feature("REST_SHIFT", shift != null);
    if (shift != null) {
      tables.put("rest_shift.pair", shift.pair);
      tables.put("rest_shift.planned", shift.planned);
    }
  }

  private void writeTracking() {
    var start = new PlanStart(geometry);
    tables.put("steady.pinned_map", start.pinnedMap);
    tables.put("steady.pull", start.pull);
    double[] stretch = Target.stretch(geometry.steady());
    double[][] onSteady = geometry.limits().onSteady();
    tables.put("steady.stretch", stretch);
    tables.put(
        "steady.stretched_limits", onSteady.length, i -> Vectors.times(onSteady[i], stretch));
    tables.put("limits.on_steady", onSteady);
    tables.put(
        "limits.steady_scale", onSteady.length, i -> DenseInequalities.inverseLength(onSteady[i]));

    var anticipation = new Anticipation(prediction);
    tables.size("LOOKAHEAD", anticipation.lookahead);
    tables.size("PREVIEW_STAGES", anticipation.stages);
    tables.size("FADING", anticipation.fading);
    tables.put("preview.on_end", anticipation.onEnd);
    tables.put("preview.on_costate", anticipation.onCostate);
    tables.put("preview.on_move", anticipation.onMove);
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
