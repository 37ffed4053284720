package org.tubempc.simulator.internal.cli;

import java.util.concurrent.Callable;
import org.tubempc.simulator.internal.output.Resources;
import picocli.CommandLine.Command;

@Command(name = "schema", description = "Print the JSON Schema of problem files.")
final class SchemaCommand implements Callable<Integer> {
  static final String FILE_NAME = "tubempc.schema.json";

  private final Console console;

  SchemaCommand(Console console) {
    this.console = console;
  }

  static String text() {
    return Resources.text("/org/tubempc/simulator/" + FILE_NAME);
  }

  @Override
  public Integer call() {
    console.out().print(text());
    return 0;
  }
}
