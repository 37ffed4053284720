package org.tubempc.examples.benchmark;

import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.regex.Pattern;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.BenchmarkList;
import org.openjdk.jmh.runner.BenchmarkListEntry;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormat;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * Runs each benchmark on the jar of another commit and then on this code, and prints the ratios.
 * Taking turns keeps a change in the machine's load from favouring one side.
 */
public final class Comparison {
  /** The benchmarks that need no more than the API of release 1.0.0. */
  private static final String COMPARED =
      "\\.(Set|Step|SlowestStep|Update|Design|Network)Benchmark\\.";

  /** That release cannot design the largest chain of masses. */
  private static final String[] DESIGNED = {"4", "12", "24", "48", "quadrotor"};

  private Comparison() {}

  /** Takes the other commit's runnable jar, and then JMH's own arguments. */
  public static void main(String[] args) throws CommandLineOptionException, RunnerException {
    var given = new CommandLineOptions(Arrays.copyOfRange(args, 1, args.length));
    String present = System.getProperty("java.class.path");
    List<RunResult> before = new ArrayList<>();
    List<RunResult> after = new ArrayList<>();
    for (String benchmark : chosen(given)) {
      before.addAll(run(benchmark, given, args[0] + File.pathSeparator + present));
      after.addAll(run(benchmark, given, present));
    }
    new Tables(new Scores(after)).printAgainst(new Scores(before));
  }

  private static List<String> chosen(Options given) {
    OutputFormat silent = OutputFormatFactory.createFormatInstance(System.out, VerboseMode.SILENT);
    return BenchmarkList.defaultList().find(silent, List.of(COMPARED), List.of()).stream()
        .map(BenchmarkListEntry::getUsername)
        .filter(
            name ->
                given.getIncludes().isEmpty()
                    || given.getIncludes().stream()
                        .anyMatch(pattern -> Pattern.compile(pattern).matcher(name).find()))
        .toList();
  }

  // JMH starts its forks with this property as their class path.
  private static Collection<RunResult> run(String benchmark, Options given, String classPath)
      throws RunnerException {
    System.setProperty("java.class.path", classPath);
    String others = "^(?!" + Pattern.quote(benchmark) + "$)";
    ChainedOptionsBuilder options = Benchmarks.options(given).exclude(others);
    if (benchmark.contains("Design") && !given.getParameter("name").hasValue()) {
      options.param("name", DESIGNED);
    }
    return new Runner(options.build()).run();
  }
}
