package org.tubempc.examples.benchmark;

import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/** Runs our benchmarks and their peers in one JMH run, and prints the tables. */
public final class Benchmarks {
  private Benchmarks() {}

  /**
   * Takes JMH's own arguments, such as a pattern of names. A disagreement of answers ends the run.
   */
  public static void main(String[] args) throws CommandLineOptionException, RunnerException {
    new Tables(new Scores(new Runner(options(new CommandLineOptions(args)).build()).run())).print();
  }

  static ChainedOptionsBuilder options(Options given) {
    return new OptionsBuilder()
        .parent(given)
        .addProfiler(RetainedHeap.class)
        .addProfiler(GCProfiler.class)
        .shouldFailOnError(true);
  }
}
