package org.tubempc.simulator.internal.cli;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.simulator.internal.document.SizeLimits;
import org.tubempc.simulator.internal.problem.ControllerSpec;
import org.tubempc.simulator.internal.problem.ProblemFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "control",
    description = "Run the controller as a co-process: one JSON line in, one JSON line out.")
final class ControlCommand implements Callable<Integer> {
  @Parameters(paramLabel = "FILE", description = "The problem file, in YAML or JSON.")
  private Path file = Path.of("");

  @Option(
      names = "--warm-up",
      description =
          "Spend up to two seconds before the first line, so that the first steps are fast.")
  private boolean warmUp;

  @Mixin private DesignOptions solver = new DesignOptions();

  private final Console console;

  ControlCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws IOException {
    ControllerSpec plant = console.noted(ProblemFile.readWithoutSimulation(file)).plant();
    TubeMpc controller = solver.design(plant, console).newController();
    if (warmUp) {
      controller.warmUp();
    }
    var protocol = new ControlProtocol(controller, plant.model());
    var in = new BufferedReader(new InputStreamReader(console.in(), StandardCharsets.UTF_8));
    var line = new StringBuilder();
    // checkError flushes, and tells when the other side has gone.
    while (!console.out().checkError() && readLine(in, line)) {
      console.out().append(protocol.answer(line.toString()).toString()).append('\n');
    }
    return 0;
  }

  /** Reads up to a line end, but keeps no more than one character past the limit. */
  private static boolean readLine(Reader in, StringBuilder line) throws IOException {
    line.setLength(0);
    for (int c = in.read(); c >= 0; c = in.read()) {
      if (c == '\n') {
        return true;
      }
      if (line.length() <= SizeLimits.LINE_CHARACTERS) {
        line.append((char) c);
      }
    }
    return !line.isEmpty();
  }
}
