package org.tubempc.simulator.internal.cli;

import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.Function;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.simulator.internal.document.Names;
import org.tubempc.simulator.internal.document.Numbers;
import org.tubempc.simulator.internal.document.TextFiles;
import org.tubempc.simulator.internal.log.DecimalMark;
import org.tubempc.simulator.internal.sampling.BuiltInSampling;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The command {@code tubempc}. */
@Command(
    name = "tubempc",
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    sortOptions = false,
    description = "Tube MPC with robust positively invariant sets computed online.",
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {
      "0:done",
      "1:a simulation broke a limit or lost its guarantee, or a log failed its check",
      "2:bad input",
      "3:valid input with no answer"
    })
public final class Main {
  static final int GUARANTEE_LOST = 1;
  private static final int BAD_INPUT = 2;
  private static final int NO_ANSWER = 3;
  private static final int INTERNAL_FAULT = 70;

  @Option(
      names = "--debug",
      scope = ScopeType.INHERIT,
      description = "Print a stack trace with an error.")
  private boolean debug;

  private Main() {}

  /** Runs a command, and exits with its code. */
  public static void main(String[] arguments) {
    var err = new PrintWriter(new OutputStreamWriter(System.err, StandardCharsets.UTF_8), true);
    System.exit(run(arguments, new Console(System.in, takeOutput(), err, isTerminal())));
  }

  /** Returns a standard output that reports a closed pipe, and is free of a library's chatter. */
  static PrintWriter takeOutput() {
    System.setOut(System.err);
    return new PrintWriter(
        new BufferedWriter(
            new OutputStreamWriter(
                new FileOutputStream(FileDescriptor.out), StandardCharsets.UTF_8)));
  }

  // Java cannot tell whether standard error alone is a terminal, so the launcher says.
  @SuppressWarnings("SystemConsoleNull") // Console.isTerminal needs Java 22.
  private static boolean isTerminal() {
    String told = System.getProperty("tubempc.terminal");
    return told == null
        ? System.console() != null && Runtime.version().feature() < 22
        : Boolean.parseBoolean(told);
  }

  /** Runs a command on the given streams, and returns its exit code. */
  public static int run(String[] arguments, Console console) {
    var main = new Main();
    CommandLine line =
        new CommandLine(main)
            .addSubcommand(new RpiCommand(console))
            .addSubcommand(new DesignCommand(console))
            .addSubcommand(new SimulateCommand(console))
            .addSubcommand(new ControlCommand(console))
            .addSubcommand(new ExportCommand(console))
            .addSubcommand(new CheckCommand(console))
            .addSubcommand(new FitCommand(console))
            .addSubcommand(new InitCommand(console))
            .addSubcommand(new SchemaCommand(console))
            .addSubcommand(new CommandLine.HelpCommand())
            .setOut(console.out())
            .setErr(console.err())
            .setExpandAtFiles(false)
            .setExecutionExceptionHandler(
                (failure, command, parsed) -> main.report(failure, console));
    register(line, BuiltInSampling.class, text -> Names.parse(BuiltInSampling.class, text));
    register(line, RpiCommand.Method.class, text -> Names.parse(RpiCommand.Method.class, text));
    register(
        line, ExportCommand.Format.class, text -> Names.parse(ExportCommand.Format.class, text));
    register(
        line,
        ExportCommand.Precision.class,
        text -> Names.parse(ExportCommand.Precision.class, text));
    register(line, DecimalMark.class, text -> Names.parse(DecimalMark.class, text));
    register(line, Integer.class, Numbers::parseInt);
    register(line, Long.class, Numbers::parseWhole);
    register(line, Path.class, TextFiles::path);
    try {
      int exit = line.execute(arguments);
      // A PrintWriter swallows its failures, and a lost result must not pass for a delivered one.
      return exit != BAD_INPUT && console.out().checkError()
          ? main.report(Console.closedOutput(), console)
          : exit;
    } catch (OutOfMemoryError failure) {
      return main.report(failure, console);
    } finally {
      console.out().flush();
      console.err().flush();
    }
  }

  private static <T> void register(CommandLine line, Class<T> type, Function<String, T> parser) {
    line.registerConverter(
        type,
        text -> {
          try {
            return parser.apply(text);
          } catch (InvalidInputException refusal) {
            throw new CommandLine.TypeConversionException(refusal.problem());
          }
        });
  }

  private int report(Throwable failure, Console console) {
    if (debug) {
      failure.printStackTrace(console.err());
    }
    return explain(failure, console);
  }

  /** Prints what went wrong, and returns the exit code for it. */
  static int explain(Throwable failure, Console console) {
    if (failure instanceof InvalidInputException || failure instanceof NoSolutionException) {
      console.note(String.valueOf(failure.getMessage()));
      return failure instanceof InvalidInputException ? BAD_INPUT : NO_ANSWER;
    }
    if (failure instanceof OutOfMemoryError) {
      console.note(
          "the problem needs more than the "
              + (Runtime.getRuntime().maxMemory() >> 20)
              + " MB that Java may use. Raise that with -Xmx, or shorten the horizon");
      return BAD_INPUT;
    }
    console.note("internal fault: " + failure + ". Run again with --debug for the details");
    return INTERNAL_FAULT;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "tubempc "
            + Objects.requireNonNullElse(
                Main.class.getPackage().getImplementationVersion(), "(not packaged)")
      };
    }
  }
}
