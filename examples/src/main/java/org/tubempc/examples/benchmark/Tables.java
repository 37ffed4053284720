package org.tubempc.examples.benchmark;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Prints scores as Markdown tables. A row is left out if our side of it did not run. */
final class Tables {
  private static final List<String> LP_PEERS = List.of("GLOP", "CLP", "HiGHS");
  private static final List<String> PLANTS =
      List.of("double-integrator", "cart-pole", "quadrotor", "masses");
  private static final List<Integer> STEP_TARGETS = List.of(30, 50, 60, 150);

  private final Scores scores;
  private String heading = "";

  Tables(Scores scores) {
    this.scores = scores;
  }

  void print() {
    printDaqp();
    printTargets();
    printLpPeers();
    printSteps();
    printAutomaticHorizon();
    printGrowing();
    printLookingAhead();
    printModelsAndFilter();
    printDesigns();
    printNetworks();
    printGrowth();
  }

  /** Prints every score beside that of another commit. */
  void printAgainst(Scores other) {
    start(
        "benchmark",
        "now (us)",
        "then (us)",
        "times as fast",
        "in the best iterations",
        "live heap now (MB)",
        "then (MB)");
    for (String key : scores.keys()) {
      row(
          key,
          scores.micros(key),
          other.micros(key),
          other.micros(key) / scores.micros(key),
          other.bestMicros(key) / scores.bestMicros(key),
          scores.retainedBytes(key) / 1e6,
          other.retainedBytes(key) / 1e6);
    }
  }

  private void printDaqp() {
    start(
        "plant", "mean step (us)", "DAQP (us)", "ratio", "slowest step (us)", "DAQP (us)", "ratio");
    for (String plant : PLANTS) {
      double mean = scores.micros("Step.step " + plant);
      double slowest = scores.micros("SlowestStep.step " + plant);
      double peerMean = daqp(plant, "meanMicros");
      double peerSlowest = daqp(plant, "slowestMicros");
      row(plant, mean, peerMean, peerMean / mean, slowest, peerSlowest, peerSlowest / slowest);
    }
    if (heading.isEmpty()) {
      System.out.println(
          "\n" + System.getProperty("tubempc.daqp.note", "DAQP is run by bin/benchmark alone."));
    }
  }

  private double daqp(String plant, String sum) {
    String key = "Daqp.replay " + plant;
    return scores.secondary(key, sum) / scores.secondary(key, "passes");
  }

  private void printLookingAhead() {
    start("looking ahead", "step (us)", "bytes a step");
    for (String plant : List.of("heat-pump", "lane")) {
      String key = "LookAhead.step " + plant;
      row(plant, scores.micros(key), Math.rint(scores.allocatedBytes(key)));
    }
  }

  private void printModelsAndFilter() {
    start("step", "time (us)", "growing tube (us)", "times that", "at most", "met", "bytes a step");
    besideGrowing("models, quadrotor from 3.5 m", "ModelSet.step far ", 5);
    besideGrowing("models, quadrotor from the file's start", "ModelSet.step file ", 5);
    for (String plant : List.of("joystick", "quadrotor")) {
      besideGrowing("filter that passes, " + plant, "Filter.step " + plant + " ", 2);
    }
  }

  /** The key lacks its last parameter, which says whether the feature is on. */
  private void besideGrowing(String work, String key, double most) {
    double with = scores.micros(key + true);
    double without = scores.micros(key + false);
    row(
        work,
        with,
        without,
        with / without,
        most,
        verdict(most - with / without),
        Math.rint(scores.allocatedBytes(key + true)));
  }

  private static String verdict(double margin) {
    return Double.isNaN(margin) ? "" : margin >= 0 ? "yes" : "**no**";
  }

  private void printAutomaticHorizon() {
    start("plant", "step with horizon: auto (us)", "times the file's horizon", "bytes a step");
    for (String plant : PLANTS) {
      String key = "AutomaticHorizon.step " + plant;
      row(
          plant,
          scores.micros(key),
          scores.micros(key) / scores.micros("Step.step " + plant),
          Math.rint(scores.allocatedBytes(key)));
    }
  }

  private void printGrowing() {
    start("growing tube", "time (us)", "times the rigid tube's", "bytes");
    for (String plant : PLANTS) {
      String key = "Growing.step " + plant;
      row(
          "step, " + plant,
          scores.micros(key),
          scores.micros(key) / scores.micros("Step.step " + plant),
          Math.rint(scores.allocatedBytes(key)));
    }
    for (String work : List.of("design", "step")) {
      String key = "LargeGrowing." + work;
      row(work + ", 200 states", scores.micros(key), "", Math.rint(scores.allocatedBytes(key)));
    }
  }

  private void printTargets() {
    start("work", "ours (us)", "peer", "peer (us)", "ratio", "target", "met");
    for (String name : List.of("K1-6", "K1-20", "K1-48", "K2-20", "K2-60")) {
      againstLp("set from scratch, " + name, "Set.fromScratch", name, 100);
    }
    againstLp("set from scratch, K2-172", "Set.fromScratch", "K2-172", 3_000);
    againstLp("set for a new W, K2-172", "Set.newDisturbance", "K2-172", 50_000);
    againstLp("set from scratch, cart-pole", "Set.fromScratch", "cart-pole", 2_000);
    for (int k = 0; k < PLANTS.size(); k++) {
      String plant = PLANTS.get(k);
      against(
          "control step, " + plant,
          "Step.step " + plant,
          "qpOASES",
          peerStep(plant, "qpoases"),
          STEP_TARGETS.get(k));
    }
    against(
        "control step, heat-pump",
        "LookAhead.step heat-pump",
        "qpOASES",
        scores.micros("LookAheadPeer.step"),
        10);
    for (String plant : List.of("double-integrator", "quadrotor")) {
      against(
          "whole update, " + plant,
          "Update.update " + plant,
          "one qpOASES step",
          peerStep(plant, "qpoases"),
          1);
    }
    against(
        "whole design, quadrotor",
        "Design.design quadrotor",
        "GLOP on K2-172",
        peerLp("K2-172", "GLOP"),
        1);
    for (String plant : PLANTS) {
      against(
          "C step, " + plant,
          "Export.step " + plant,
          "the Java step",
          scores.micros("Step.step " + plant),
          1);
    }
    against(
        "new model, quadrotor",
        "Model.update",
        "design from scratch",
        scores.micros("Model.fromScratch"),
        2);
    against(
        "100,000 runs on two threads",
        "Simulation.simulate 2",
        "one thread",
        scores.micros("Simulation.simulate 1"),
        1.8);
    against(
        "plug and unplug among 1,000 carts",
        "Network.plugAndUnplug 1000",
        "among 10",
        scores.micros("Network.plugAndUnplug 10"),
        0.5);
  }

  private void againstLp(String work, String method, String name, double target) {
    String fastest =
        Collections.min(LP_PEERS, Comparator.comparingDouble(peer -> peerLp(name, peer)));
    against(work, method + " " + name, fastest, peerLp(name, fastest), target);
  }

  private void against(String work, String key, String peer, double peerMicros, double target) {
    double ratio = peerMicros / scores.micros(key);
    row(work, scores.micros(key), peer, peerMicros, ratio, target, verdict(ratio - target));
  }

  private double peerLp(String name, String solver) {
    return scores.micros("LpPeer.solve " + name + " " + solver);
  }

  private double peerStep(String plant, String solver) {
    return scores.micros("QpPeer.replay " + plant + " " + solver)
        / QpPeerBenchmark.stepsPerCall(plant, solver);
  }

  private void printLpPeers() {
    start("the paper's LP", "GLOP (us)", "CLP (us)", "HiGHS (us)");
    for (String name : List.of("K1-6", "K1-20", "K1-48", "K2-20", "K2-60", "K2-172", "cart-pole")) {
      row(name, peerLp(name, "GLOP"), peerLp(name, "CLP"), peerLp(name, "HiGHS"));
    }
  }

  private void printSteps() {
    start(
        "plant",
        "slowest step (us)",
        "bytes a step",
        "ojAlgo (us)",
        "anytime update (us)",
        "bytes an update");
    for (String plant : PLANTS) {
      row(
          plant,
          scores.micros("SlowestStep.step " + plant),
          Math.rint(scores.allocatedBytes("Step.step " + plant)),
          peerStep(plant, "ojalgo"),
          scores.micros("Update.anytime " + plant),
          Math.rint(scores.allocatedBytes("Update.update " + plant)));
    }
  }

  private void printDesigns() {
    start("states in the chain of masses", "design (ms)", "allocated (MB)", "live heap (MB)");
    for (String states : List.of("4", "12", "24", "48", "100")) {
      String key = "Design.design " + states;
      row(
          states,
          scores.micros(key) / 1e3,
          scores.allocatedBytes(key) / 1e6,
          scores.retainedBytes(key) / 1e6);
    }
  }

  private void printNetworks() {
    start("carts", "plug and unplug (us)", "step of all (us)", "live heap (MB)");
    for (String carts : List.of("10", "100", "1000")) {
      String key = "Network.stepAll " + carts;
      row(
          carts,
          scores.micros("Network.plugAndUnplug " + carts),
          scores.micros(key),
          scores.retainedBytes(key) / 1e6);
    }
  }

  private void printGrowth() {
    start("at ten times the size", "time (us)", "growth");
    growth("set from scratch, r = 1,720", "Set.fromScratch K2-1720", "Set.fromScratch K2-172");
    growth("set for a new W, r = 1,720", "Set.newDisturbance K2-1720", "Set.newDisturbance K2-172");
    growth(
        "step, double-integrator, r = 480",
        "Step.step double-integrator*r",
        "Step.step double-integrator");
    for (String plant : PLANTS) {
      growth(
          "step, " + plant + ", ten horizons", "Step.step " + plant + "*N", "Step.step " + plant);
    }
  }

  private void growth(String work, String large, String small) {
    row(work, scores.micros(large), scores.micros(large) / scores.micros(small));
  }

  private void start(String... columns) {
    heading = "\n| " + String.join(" | ", columns) + " |\n" + "|---".repeat(columns.length) + "|\n";
  }

  private void row(String label, double first, Object... rest) {
    if (!Double.isNaN(first)) {
      System.out.println(
          heading
              + Stream.concat(Stream.of(label, first), Stream.of(rest))
                  .map(Tables::cell)
                  .collect(Collectors.joining(" | ", "| ", " |")));
      heading = "";
    }
  }

  private static String cell(Object value) {
    if (!(value instanceof Double number)) {
      return value.toString();
    }
    if (number.isNaN()) {
      return "";
    }
    BigDecimal rounded = new BigDecimal(number, new MathContext(3));
    return number >= 1_000 ? String.format(Locale.ROOT, "%,.0f", rounded) : rounded.toPlainString();
  }
}
