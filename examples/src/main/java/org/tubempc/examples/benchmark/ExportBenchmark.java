package org.tubempc.examples.benchmark;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.tubempc.mpc.CSource;
import org.tubempc.mpc.TubeDesign;

/**
 * The exported C step under {@code cc -O2}, on the states of {@link StepBenchmark}. It runs in a
 * process of its own, which takes a batch of steps for each request.
 */
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
public class ExportBenchmark extends Timed {
  /** A whole number of passes over the recorded states of every plant. */
  private static final int BATCH = 3_000;

  @Param({"double-integrator", "cart-pole", "quadrotor", "masses"})
  public String name;

  private Path folder;
  private Process process;

  /** Compiles the controller, and checks its inputs against the recorded ones. */
  @Setup
  public void prepare() throws IOException, InterruptedException {
    var episodes = new Episodes(name, StepBenchmark.RUNS);
    compile(episodes.design);
    process = start(folder.resolve("replay").toString(), "" + episodes.length, "" + BATCH);
    process.outputWriter().append("" + episodes.states.size());
    for (double value : episodes.states.stream().flatMapToDouble(Arrays::stream).toArray()) {
      process.outputWriter().append(" " + value);
    }
    process.outputWriter().append('\n').flush();
    for (double[] recorded : episodes.inputs) {
      double[] input =
          Arrays.stream(process.inputReader().readLine().split(" "))
              .mapToDouble(Double::parseDouble)
              .toArray();
      requireAgreement("the input", recorded, input, 1e-6);
    }
    process.inputReader().readLine();
  }

  private void compile(TubeDesign design) throws IOException, InterruptedException {
    folder = Files.createTempDirectory("tubempc");
    for (var file : CSource.of(design, "ctl", name, design.steadyState()).files().entrySet()) {
      Files.writeString(folder.resolve(file.getKey()), file.getValue());
    }
    try (InputStream replay = ExportBenchmark.class.getResourceAsStream("replay.c")) {
      Files.copy(Objects.requireNonNull(replay), folder.resolve("replay.c"));
    }
    if (start("sh", "-c", "${CC:-cc} -std=c99 -O2 *.c -lm -o replay").waitFor() != 0) {
      throw new IllegalStateException("the exported controller did not compile");
    }
  }

  private Process start(String... command) throws IOException {
    return new ProcessBuilder(command)
        .directory(folder.toFile())
        .redirectError(ProcessBuilder.Redirect.INHERIT)
        .start();
  }

  /** One step. The score includes a share of the round trip to the process. */
  @Benchmark
  @OperationsPerInvocation(BATCH)
  public int step() throws IOException {
    process.outputWriter().append('.').flush();
    return process.inputReader().readLine().length();
  }

  /** Ends the process, and removes its files. */
  @TearDown
  public void finish() throws IOException {
    process.destroy();
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.toList()) {
        Files.delete(file);
      }
    }
    Files.delete(folder);
  }
}
