package org.tubempc.mpc;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * An {@link EdgeRun} that is driven by lines of text, so that a run which was drawn can be kept as
 * a file. Such a file has a {@link PlantText}, an empty line, and then:
 *
 * <pre>
 * ray REFERENCE; FAR     the reference, and the direction in which all starts lie
 * start SHARE[; ERROR]   a start at a share of the way to the edge, and the first estimate's error
 * step VERTEX[; NOISE]   a step, and a move by the vertex of W with these bits
 * measured D             a value of the measured disturbance
 * preview R ...          the references of the next steps, as offsets from the first
 * model FACTOR FACTOR    a model with these multiples of the first A and B
 * </pre>
 */
final class EdgeScript {
  private static final int LONG_SEARCH = 500;

  EdgeRun run;

  private final RandomPlant plant;
  private final TubeDesign design;
  private final Trials trials;
  private final List<String> lines = new ArrayList<>();
  private double[] far;
  private double edge;
  private boolean justStartedOnEdge;

  EdgeScript(RandomPlant plant, TubeDesign design, Trials trials) {
    this.plant = plant;
    this.design = design;
    this.trials = trials;
  }

  /** Runs a file of the resources. */
  static Trials replay(String name) {
    List<String> file = PlantText.lines(name);
    RandomPlant plant = PlantText.read(file);
    Trials trials = Trials.single();
    var script = new EdgeScript(plant, plant.builder().design(), trials);
    for (String line : file.subList(file.indexOf("") + 1, file.size())) {
      String[] parts = line.split(" ", 2);
      script.call(parts[0], PlantText.rows(parts[1]));
    }
    return trials;
  }

  /** Writes the plant and all calls so far to a new file in the build folder. */
  Path save() {
    List<String> file = new ArrayList<>(PlantText.write(plant));
    file.add("");
    file.addAll(lines);
    try {
      Path folder = Files.createDirectories(Path.of("target", "plants"));
      return Files.write(Files.createTempFile(folder, "run", ".txt"), file);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  /** Returns the state at a share of the way to the edge of those that have a plan. */
  double[] at(double share) {
    return run.along(far, edge * share);
  }

  /** Makes the call of one line. A last row that is null is left out. */
  void call(String name, double[]... rows) {
    double[] first = rows[0];
    double[] second = rows.length > 1 ? rows[1] : null;
    lines.add(name + " " + PlantText.format(second == null ? first : rows));
    switch (name) {
      case "ray" -> {
        run = new EdgeRun(plant, design, first[0]);
        far = second;
        edge = run.edgeTowards(far);
      }
      case "start" -> {
        run.start(at(first[0]), second);
        justStartedOnEdge = first[0] == 1;
      }
      case "step" -> step((int) first[0], second);
      default -> run.change(name, first);
    }
  }

  private void step(int vertex, double[] noise) {
    run.step(vertex, noise);
    TubeMpc controller = run.controller;
    trials.countIf(justStartedOnEdge && controller.iterations() > LONG_SEARCH, "long searches");
    trials.countIf(controller.guaranteed(), "guaranteed steps");
    trials.countIf(run.status == ControlStatus.FALLBACK, "fallbacks");
    trials.countIf(
        controller.guaranteed() && controller.design().system() != design.system(),
        "guaranteed under a new model");
    justStartedOnEdge = false;
  }
}
