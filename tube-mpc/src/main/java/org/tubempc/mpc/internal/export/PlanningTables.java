package org.tubempc.mpc.internal.export;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Precision;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.RecoveryTightening;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.prediction.FilterGains;
import org.tubempc.mpc.internal.design.prediction.Horizon;
import org.tubempc.mpc.internal.design.prediction.Outputs;
import org.tubempc.mpc.internal.design.prediction.Prediction;
import org.tubempc.mpc.internal.design.prediction.ResponseTable;
import org.tubempc.mpc.internal.design.prediction.SteadyOffset;
import org.tubempc.mpc.internal.design.prediction.TrackingGains;
import org.tubempc.mpc.internal.design.prediction.TubeFaces;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.tables.Tables;
import org.tubempc.sets.ConvexSet;

/** Hands the tables that plans are made from to the C runtime. */
final class PlanningTables {
  /** The factors have room for what a plan can need, or for so many rows of a recovery. */
  private static final int LEAST_ACTIVE_ROWS = 40;

  /** Without an iteration limit, a rollout gives up after so many stages. */
  private static final int ENDLESS = 160_000;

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
    writeVerifier();
    writeFaces();
    writeRecovery();
    writeTracking();
    writeFilter(prediction.filter());
  }

  private void writeFilter(FilterGains gains) {
    tables.flag("FILTER", gains.count() > 0);
    tables.size("WANTED", gains.count());
    tables.put("filter.root", gains.root());
    tables.put("filter.on_deviation", gains.onDeviation());
    tables.put("filter.on_steady", gains.onSteady());
    tables.put("filter.on_move", gains.onMove());
    tables.put("filter.on_slack", gains.onSlack());
    tables.put(
        "filter.nearest_steady",
        Matrices.block(gains.nearestSteady(), 0, 0, structure.steady().count(), model.planned()));
    tables.put("filter.least", gains.least());
    tables.put("filter.most", gains.most());
  }

  private void writeOutputs() {
    tables.size("HORIZON", prediction.horizon().stages());
    tables.size("STRIDE", outputs.stride());
    tables.size("OUTPUTS", outputs.count());
    tables.size("HARD_OUTPUTS", outputs.hardCount());
    tables.put("limits.output", outputs.outputOf());
    tables.put("limits.sign", outputs.signOf());
    tables.put("limits.upper_of", outputs.upperLimit());
    tables.put("limits.lower_of", outputs.lowerLimit());
    structure.channels().tabulate(outputs.upperLimit(), tables);
    tables.put("terminal.root", prediction.terminal().root());
    tables.put("terminal.reach_now", prediction.terminal().reachNow());
    tables.put("terminal.reach_after", prediction.terminal().reachAfter());
  }

  /**
   * Writes the map from (deviation, move) to the next deviation and the outputs, and returns its
   * rows. Most outputs are an entry of the deviation, and need no row of their own.
   */
  private int writeStage(String table, double[][] next, double[][] seen) {
    int width = next[0].length;
    List<double[]> rows = new ArrayList<>(List.of(next));
    int[] place = new int[seen.length];
    for (int output = 0; output < place.length; output++) {
      int entry = Vectors.largestAbove(0, seen[output], next.length);
      boolean isEntry =
          entry >= 0 && Vectors.agree(seen[output], 1, Vectors.axis(width, entry, 1), 0);
      place[output] = isEntry ? entry : next.length + rows.size();
      if (!isEntry) {
        rows.add(seen[output]);
      }
    }
    tables.put(table + ".place", place);
    return tables.putColumns(table + ".stage", rows.toArray(double[][]::new), width);
  }

  private void writeResponses() {
    ResponseTable responses = prediction.responses();
    double[][] next = Matrices.beside(model.lqr().loop(), outputs.moveEffect());
    double[][] seen = Matrices.beside(outputs.onDeviation(), outputs.onMove());
    tables.size("STAGE_ROWS", writeStage("responses", next, seen));
    tables.size("DEPTH", responses.depth());
    tables.size("POWERS", prediction.powers().count());
    boolean limited = structure.settings().iterationLimit() < Integer.MAX_VALUE;
    // By then the loop has shrunk any deviation below the rounding of its limits.
    long decayed = Math.max(64, 1L << prediction.powers().count());
    tables.size(
        "MOST_STAGES",
        limited ? (int) Math.min(ENDLESS, decayed) : ENDLESS * (1 + 16 / outputs.hardCount()));
    tables.size("NEARER_TRIES", (int) model.precision().choose(34, 4));
    tables.size("BLOCK_POWER", prediction.lifted().power());
    tables.put("model.power", prediction.powers().count(), prediction.powers()::get);
    tables.put("responses.to_start", responses.toStart());
    tables.put("responses.to_moves", responses.toMoves());
    tables.put("responses.inverse_length", responses.inverseLengths());
  }

  private void writeVerifier() {
    // (d, v - vs) = law (d, move)
    int planned = model.planned();
    double[][] law =
        Matrices.above(
            Matrices.block(Matrices.identity(planned), 0, 0, planned, planned + model.inputs()),
            Matrices.beside(model.lqr().gain(), model.lqr().moveMap()));
    double[][] f =
        Arrays.stream(outputs.upperLimit(), 0, outputs.hardCount())
            .mapToObj(structure.limits()::get)
            .map(limit -> Vectors.concat(limit.onState(), limit.onInput()))
            .toArray(double[][]::new);
    double[][] next = Matrices.times(Matrices.beside(model.a(), model.b()), law);
    tables.size("ROLLOUT_ROWS", writeStage("rollout", next, Matrices.times(f, law)));
    tables.put("rollout.spread", prediction.rounding().spread());
    tables.put("rollout.on_limits", prediction.rounding().onLimits());
    tables.put("rollout.feedforward", prediction.rounding().feedforward());
  }

  private void writeFaces() {
    TubeFaces faces = prediction.faces();
    tables.size("FACES", faces.count());
    tables.size("PAIRED", faces.opposite().length);
    tables.size("SCANNED", faces.scanned().length);
    tables.size(
        "SCAN_ROWS",
        tables.putColumns("faces.scan", faces.scannedOnError().rows(), model.planned()));
    tables.put("faces.scale", faces.scale());
    tables.put("faces.scanned", faces.scanned());
    tables.put("faces.opposite", faces.opposite());
    tables.put("faces.successor", faces.successor());
    tables.put("faces.joins_next", faces.joinsNext());
  }

  private void writeRecovery() {
    int free = prediction.variables() - (structure.shape().restartsPlans() ? model.planned() : 0);
    int slacks = prediction.slacks().count();
    int stages = prediction.horizon().recoveryStages();
    if (model.precision() == Precision.SINGLE) {
      // It looks only as far ahead as the variables of a plan allow.
      stages =
          Math.min(
              stages, Math.max(Horizon.LEAST_RECOVERY_STAGES, (free - slacks) / outputs.stride()));
    }
    int lookAhead = stages;
    int variables = Math.max(Math.max(free, model.planned()), slacks + stages * outputs.stride());
    int early = Math.min(stages, RecoveryTightening.stagesKept(structure));
    int limits = structure.limits().hardCount();
    tables.size("RECOVERY_STAGES", stages);
    tables.size("EARLY_STAGES", early);
    tables.size("SLACKS", slacks);
    variables += variables % 2;
    tables.size("VARIABLES", variables);

    int active = Math.min(variables, Math.max(free, LEAST_ACTIVE_ROWS));
    tables.size("MOST_ACTIVE", active);
    // One entry past an odd length is read too.
    tables.size("TRIANGLE", active * (active + 1) / 2 + 1);
    tables.put("early.slack_gain", prediction.slacks().gain());
    tables.put(
        "early.move_length",
        outputs.count() * stages,
        k -> prediction.responses().moveLength(k / lookAhead, k % lookAhead));

    var tightening = new RecoveryTightening(structure);
    tightening.use(design);
    tables.put(
        "early.first_unused", limits * early, k -> tightening.unusedMargin(k % early, k / early));
    ConvexSet residual = structure.error().othersThanDisturbance(null);
    if (residual != null) {
      double[][] directions = structure.limits().directionsIn(structure.error());
      tables.put("early.of_residual", limits, i -> supportsBefore(early, residual, directions[i]));
    }
  }

  /** Returns for each stage the support that comes to count there. */
  private double[] supportsBefore(int stages, ConvexSet set, double[] firstDirection) {
    double[] supports = new double[stages];
    double[] direction = firstDirection;
    for (int stage = 1; stage < stages; stage++) {
      supports[stage] = set.support(direction);
      direction = Matrices.times(direction, structure.error().a());
    }
    return supports;
  }

  private void writeTracking() {
    TrackingGains gains = prediction.tracking();
    double[][] onSteady = structure.limits().onSteady();
    tables.size("LOOKAHEAD", gains.lookahead());
    tables.size("FADING", gains.fading());
    tables.put("model.given_map", gains.fixedStartMap());
    tables.put("model.pull", gains.pull());
    tables.put("limits.on_steady", onSteady);
    tables.put(
        "limits.steady_scale", onSteady.length, i -> DenseInequalities.inverseLength(onSteady[i]));
    tables.put("target.stretch", gains.stretch());
    tables.put(
        "target.stretched_limits",
        onSteady.length,
        i -> Vectors.times(onSteady[i], gains.stretch()));
    tables.put("target.on_end", gains.onEnd());
    tables.put("target.on_costate", gains.onCostate());
    tables.put("target.on_move", gains.onMove());

    SteadyOffset offset = prediction.offset();
    tables.size("CONSTANTS", offset == null ? 0 : offset.pair()[0].length);
    if (offset != null) {
      tables.put("target.pair_offset", offset.pair());
      tables.put("target.start_offset", offset.start());
      tables.put("target.young_offset", offset.young());
      tables.put("target.oldest_offset", offset.oldest());
    }
  }
}
