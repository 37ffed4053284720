package org.tubempc.examples.benchmark;

import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/** Runs our benchmarks and their peers in one JMH run, and prints the tables. */
public final class Benchmarks {
  private Benchmarks() {}

  /**
   * Takes JMH's own arguments, such as a pattern of names. A disagreement of answers ends the run.
   */
  public static void main(String[] args) throws CommandLineOptionException, RunnerException {
    var options =
        new OptionsBuilder()
            .parent(new CommandLineOptions(args))
            .addProfiler(RetainedHeap.class)
            .addProfiler(GCProfiler.class)
            .shouldFailOnError(true)
            .build();
    new Tables(new Scores(new Runner(options).run())).print();
  }
}
