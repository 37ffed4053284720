package org.tubempc.examples.benchmark;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * DAQP in C, on the QPs of {@link StepBenchmark}. It runs in a process of its own, which times its
 * own solves. So the tables read the {@link Times}, and not JMH's score.
 */
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
@Warmup(iterations = 2, time = 500, timeUnit = TimeUnit.MILLISECONDS)
public class DaqpBenchmark extends Timed {
  @Param({"double-integrator", "cart-pole", "quadrotor", "masses"})
  public String name;

  private Process process;
  private int steps;

  /** Sums over the passes, of the time of the mean step and of the slowest. */
  @State(Scope.Thread)
  @AuxCounters(AuxCounters.Type.EVENTS)
  public static class Times {
    public double meanMicros;
    public double slowestMicros;
    public long passes;
  }

  /** Hands over the QPs, and checks every plan against ours. */
  @Setup
  public void prepare() throws IOException {
    String program =
        Objects.requireNonNull(
            System.getProperty("tubempc.daqp"), "bin/benchmark builds the program for DAQP");
    var episodes = new Episodes(name, StepBenchmark.RUNS);
    var problem = new DaqpProblem(episodes);
    steps = episodes.programs.size();
    List<String> command = new ArrayList<>(List.of(program));
    command.addAll(problem.sizes());
    process = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    send(problem.data());
    for (Episodes.Qp recorded : episodes.programs) {
      requireAgreement("DAQP's plan", problem.ordered(recorded.solution()), receive(), 1e-6);
    }
  }

  /** One pass over all recorded steps. */
  @Benchmark
  public void replay(Times times) throws IOException {
    send(new byte[1]);
    double[] nanos = receive();
    times.meanMicros += nanos[0] / steps / 1e3;
    times.slowestMicros += nanos[1] / 1e3;
    times.passes++;
  }

  private void send(byte[] bytes) throws IOException {
    process.getOutputStream().write(bytes);
    process.getOutputStream().flush();
  }

  private double[] receive() throws IOException {
    String line = process.inputReader().readLine();
    if (line == null) {
      throw new IllegalStateException("the program for DAQP has ended on " + name);
    }
    return Arrays.stream(line.split(" ")).mapToDouble(Double::parseDouble).toArray();
  }

  /** Ends the process. */
  @TearDown
  public void finish() {
    process.destroy();
  }
}
