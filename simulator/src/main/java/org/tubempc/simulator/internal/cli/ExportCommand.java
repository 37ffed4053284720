package org.tubempc.simulator.internal.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.tubempc.internal.CText;
import org.tubempc.internal.Text;
import org.tubempc.mpc.CSource;
import org.tubempc.simulator.internal.export.Bundle;
import org.tubempc.simulator.internal.export.Subject;
import org.tubempc.simulator.internal.export.Wrapper;
import org.tubempc.simulator.internal.problem.ControllerSpec;
import org.tubempc.simulator.internal.problem.ProblemFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "export", description = "Write the controller as C99, with a self-test.")
final class ExportCommand implements Callable<Integer> {
  enum Format {
    C,
    MEX,
    FMU
  }

  enum Precision {
    SINGLE,
    DOUBLE
  }

  @Parameters(paramLabel = "FILE", description = "The problem file, in YAML or JSON.")
  private Path file = Path.of("");

  @Option(
      names = "--to",
      required = true,
      paramLabel = "DIR",
      description = "The folder to write into.")
  private Path folder = Path.of("");

  @Option(
      names = "--name",
      paramLabel = "NAME",
      description = "What every file and every outside name starts with (default: ctl).")
  private String name = "ctl";

  @Option(
      names = "--format",
      split = ",",
      paramLabel = "c|mex|fmu",
      description = "Add a wrapper for MATLAB and Octave, or an FMI 2.0 unit (default: c).")
  private List<Format> formats = new ArrayList<>();

  @Option(
      names = "--precision",
      paramLabel = "single|double",
      description = "Compute in float, with the rounding in the margins, or in double (default).")
  private Precision precision = Precision.DOUBLE;

  @Option(
      names = "--fixed-disturbance",
      description = "Leave out the online change of W, to save RAM.")
  private boolean fixedDisturbance;

  @Mixin private DesignOptions solver = new DesignOptions();

  private final Console console;

  ExportCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() {
    DesignOptions.flag(
        "--name",
        () -> {
          CText.requireName(name);
          return name;
        });
    ProblemFile problem = console.noted(ProblemFile.read(file));
    ControllerSpec plant = problem.plant();
    var subject =
        new Subject(
            solver.design(plant, console),
            name,
            problem.name(),
            problem.simulation().initialState().orElseGet(plant.system()::operatingState),
            Double.isNaN(problem.sampleTime()) ? 0 : problem.sampleTime(),
            options());
    Set<Wrapper> wrappers =
        formats.stream()
            .filter(format -> format != Format.C)
            .map(format -> Wrapper.valueOf(format.name()))
            .collect(Collectors.toSet());
    var bundle = new Bundle(subject, wrappers);
    bundle.writeTo(folder);
    if (wrappers.contains(Wrapper.FMU) && !bundle.hasBinary()) {
      console.note("no C compiler was found, so the FMU has sources but no binary. Name one in CC");
    }
    console
        .out()
        .println(
            Text.format(
                "Wrote the controller to %s. %s tells how to call it.",
                folder, folder.resolve(name + ".md")));
    bundle.costs().forEach(console.out()::println);
    if (subject.design().hasIterationLimit()) {
      console
          .out()
          .println("Steps have an iteration limit, so call " + name + "_prepare before the first.");
    }
    return 0;
  }

  private Set<CSource.Option> options() {
    Set<CSource.Option> options = EnumSet.noneOf(CSource.Option.class);
    if (precision == Precision.SINGLE) {
      options.add(CSource.Option.SINGLE_PRECISION);
    }
    if (fixedDisturbance) {
      options.add(CSource.Option.FIXED_DISTURBANCE);
    }
    return options;
  }
}
