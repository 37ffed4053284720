package org.tubempc.simulator.internal.cli;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Text;
import org.tubempc.lp.LpBackend;
import org.tubempc.rpi.EpsilonSet;
import org.tubempc.rpi.InvariantSets;
import org.tubempc.rpi.Normals;
import org.tubempc.rpi.RpiMethod;
import org.tubempc.rpi.RpiSet;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polytope;
import org.tubempc.simulator.internal.document.Names;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.output.JsonResults;
import org.tubempc.simulator.internal.output.OutputFile;
import org.tubempc.simulator.internal.output.OutputFiles;
import org.tubempc.simulator.internal.output.Summary;
import org.tubempc.simulator.internal.problem.ControllerSpec;
import org.tubempc.simulator.internal.problem.ProblemFile;
import org.tubempc.simulator.internal.report.Report;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "rpi", description = "Compute the invariant set alone.")
final class RpiCommand implements Callable<Integer> {
  private static final double DEFAULT_EPSILON = 1e-4;

  enum Method {
    AUTO,
    ONE_STEP_LP,
    ITERATIVE,
    EPSILON
  }

  @Mixin private ResultOptions options = new ResultOptions();

  @Option(
      names = "--method",
      paramLabel = "NAME",
      description = "auto (default), one-step-lp, iterative or epsilon.")
  private @Nullable Method method;

  @Option(
      names = "--epsilon",
      paramLabel = "E",
      description = "The accuracy of the method epsilon (default 1e-4).")
  private @Nullable Double epsilon;

  @Option(
      names = "--lp-backend",
      paramLabel = "NAME",
      description = "The solver of the method one-step-lp: ojalgo, or one on the class path.")
  private @Nullable String lpBackend;

  private final Console console;

  RpiCommand(Console console) {
    this.console = console;
  }

  private record Answer(ConvexSet set, Json json, Summary summary) {}

  @Override
  public Integer call() {
    ProblemFile problem = console.noted(options.read());
    ControllerSpec plant = problem.plant();
    Method chosen = chosenMethod(plant);
    try (var files = new OutputFiles(problem.files())) {
      Optional<OutputFile> report = files.open(options.report());
      LpBackend backend =
          Optional.ofNullable(lpBackend)
              .map(name -> DesignOptions.flag("--lp-backend", () -> LpBackend.named(name)))
              .orElse(null);
      var loop = new AutonomousSystem(plant, backend);
      Answer answer =
          Progress.timed(
              console,
              "finding the set",
              () ->
                  chosen == Method.EPSILON
                      ? byEpsilon(loop)
                      : withNormals(loop, RpiMethod.valueOf(chosen.name()), plant.normals()));
      Optional<String> models = loop.modelsNote();
      models.ifPresent(note -> answer.summary().add("models", note));
      models
          .filter(any -> options.json())
          .ifPresent(note -> console.note("system.models: " + note));
      Box box = answer.set().boundingBox();
      List<String> labels = loop.labels();
      answer
          .json()
          .put("boundingBox", new Json().put("lower", box.lower()).put("upper", box.upper()));
      report.ifPresent(file -> console.draw(file, () -> page(problem.name(), answer, loop, box)));
      files.commit();
      if (options.json()) {
        console.out().println(answer.json());
      } else {
        IntStream.range(0, labels.size())
            .forEach(
                j ->
                    answer
                        .summary()
                        .add(
                            labels.get(j),
                            Text.number(box.lower(j)) + " to " + Text.number(box.upper(j))));
        answer.summary().print(problem.name(), console.out());
      }
    }
    return 0;
  }

  private Method chosenMethod(ControllerSpec plant) {
    Method implied =
        epsilon != null
            ? Method.EPSILON
            : lpBackend != null || plant.lpBackend().isPresent() ? Method.ONE_STEP_LP : Method.AUTO;
    Method chosen = method == null ? implied : method;
    if (epsilon != null && chosen != Method.EPSILON) {
      throw new InvalidInputException("--epsilon", "is only for --method epsilon");
    }
    if (lpBackend != null && chosen != Method.ONE_STEP_LP) {
      throw new InvalidInputException("--lp-backend", "is only for --method one-step-lp");
    }
    return chosen;
  }

  private Answer withNormals(AutonomousSystem loop, RpiMethod rpiMethod, Normals normals) {
    RpiSet set = loop.solve(rpiMethod);
    console.noteShortGap(set, normals);
    boolean iterative = rpiMethod == RpiMethod.ITERATIVE;
    var summary =
        new Summary(
                iterative
                    ? "The iteration approaches from inside, so this set is invariant only to its tolerance of 1e-6."
                    : "The set is invariant: its certificate is verified.",
                true)
            .add(
                "method",
                Names.of(rpiMethod) + (iterative ? ", " + set.iterations() + " iterations" : ""))
            .add("rows", set.rowCount())
            .add("gap", Summary.percent(set.gap()))
            .addIfApproximate(set);
    return new Answer(set, JsonResults.set(set, rpiMethod, loop.gain()), summary);
  }

  private Answer byEpsilon(AutonomousSystem loop) {
    double accuracy =
        DesignOptions.flag(
            "--epsilon",
            () -> Checks.positive("epsilon", epsilon == null ? DEFAULT_EPSILON : epsilon));
    EpsilonSet set = EpsilonSet.of(loop.a(), loop.disturbance(), accuracy);
    Optional<Polytope> explicit = set.halfSpaces();
    double gap = InvariantSets.gap(loop.a(), set, loop.disturbance(), loop.watched());
    Json json =
        new Json()
            .put("P", explicit.map(Polytope::normals).orElse(null))
            .put("q", explicit.map(Polytope::offsets).orElse(null))
            .put("method", "epsilon")
            .put("gain", loop.gain())
            .put("gap", gap)
            .put("s", set.terms())
            .put("alpha", set.alpha());
    var summary =
        new Summary(
                "The set is invariant, and within "
                    + Text.number(accuracy)
                    + " of the exact minimal one.",
                true)
            .add("method", "epsilon, s = " + set.terms() + ", alpha = " + Text.number(set.alpha()))
            .add(
                "rows",
                explicit
                    .map(polytope -> String.valueOf(polytope.rowCount()))
                    .orElse("none: the set is kept as a sum of images of W"))
            .add("gap", Summary.percent(gap));
    return new Answer(set, json, summary);
  }

  private static Report page(String title, Answer answer, AutonomousSystem loop, Box box) {
    Map<String, ConvexSet> sets = new LinkedHashMap<>();
    sets.put("Invariant set", answer.set());
    sets.put(loop.gain() == null ? "W" : "What one step adds to the error", loop.disturbance());
    List<String> labels = loop.labels();
    List<List<String>> rows = new ArrayList<>(List.of(List.of("Coordinate", "Least", "Most")));
    IntStream.range(0, labels.size())
        .forEach(
            j ->
                rows.add(
                    List.of(labels.get(j), Text.number(box.lower(j)), Text.number(box.upper(j)))));
    return new Report(title, answer.summary())
        .figure("The set", labels, sets)
        .table("Extent", rows);
  }
}
