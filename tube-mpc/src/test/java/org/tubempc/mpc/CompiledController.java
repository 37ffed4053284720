package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.dense.Scheduled;
import org.tubempc.sets.Box;

/**
 * An exported controller, run as a process. The property {@code tubempc.cc} names the compiler, and
 * {@code tubempc.sanitizers} may give further flags that are too slow to use on every random plant.
 */
final class CompiledController implements CommonCalls {
  private static final String FLAGS = " -std=c99 -Wall -Wextra -pedantic -Werror ";
  private static final int FLAGS_IN_REPLY = 6;

  final double[] u;
  boolean guaranteed;
  boolean exceeded;

  /** Whether the last call changed any byte of the workspace. */
  boolean changed;

  private final int states;
  private final Path folder;
  private final Process process;

  /** The last line of {@code driver.c}. */
  private double[] reply;

  CompiledController(TubeDesign design) {
    this(design, true);
  }

  CompiledController(TubeDesign design, boolean sanitized) {
    this(CSource.of(design, "ctl", "test", design.steadyState()), sanitized);
  }

  CompiledController(CSource source, boolean sanitized) {
    TubeDesign design = source.design();
    String command =
        System.getProperty("tubempc.cc")
            + FLAGS
            + (sanitized ? System.getProperty("tubempc.sanitizers", "") : "");
    u = new double[design.system().inputCount()];
    states = design.system().stateCount();
    try (InputStream driver = getClass().getResourceAsStream("/driver.c")) {
      folder = Files.createTempDirectory("tubempc");
      Files.copy(driver, folder.resolve("driver.c"));
      for (var file : source.files().entrySet()) {
        Files.writeString(folder.resolve(file.getKey()), file.getValue());
      }
      Process compiler = start("sh", "-c", command + " *.c -lm -o driver && echo built");
      assertThat(compiler.inputReader().lines()).containsExactly("built");
      process = start(folder.resolve("driver").toString());
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    call("init");
  }

  private Process start(String... command) throws IOException {
    return new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
  }

  /** Makes a call that {@code driver.c} knows, and returns its result. */
  int call(String name, double... values) {
    String line = ask(name, values);
    assertThat(line).matches("-?\\d [01] [01] [01] \\d [01]( -?\\d\\S*)+");
    reply = numbersOf(line);
    guaranteed = reply[1] == 1;
    exceeded = reply[2] == 1;
    changed = reply[3] == 1;
    System.arraycopy(reply, FLAGS_IN_REPLY, u, 0, u.length);
    return (int) reply[0];
  }

  int call(String name, double[][] table) {
    return call(name, Stream.of(table).flatMapToDouble(Arrays::stream).toArray());
  }

  /** Offers the tables of a schedule, by their keys, and returns the result. */
  int offer(Map<String, double[][]> schedule) {
    Stream<double[]> rows =
        Scheduled.keys()
            .map(key -> schedule.getOrDefault(key, new double[0][]))
            .flatMap(
                table ->
                    Stream.concat(
                        Stream.of(
                            new double[] {table.length, table.length == 0 ? 0 : table[0].length}),
                        Stream.of(table)));
    return call("schedule", rows.toArray(double[][]::new));
  }

  /** Returns the plan's (x, u) for the stages from -1 to N + 1. What does not exist is NaN. */
  double[][] plan() {
    double[] all = numbersOf(ask("plan").replaceAll("-?nan", "NaN"));
    int width = states + u.length;
    double[][] pairs = new double[all.length / width][];
    Arrays.setAll(pairs, k -> Arrays.copyOfRange(all, k * width, (k + 1) * width));
    return pairs;
  }

  int iterations() {
    return (int) numbersOf(ask("limits"))[0];
  }

  double[] tightenedLimits() {
    return Arrays.stream(numbersOf(ask("limits"))).skip(1).toArray();
  }

  private static double[] numbersOf(String line) {
    return Arrays.stream(line.trim().split(" ")).mapToDouble(Double::parseDouble).toArray();
  }

  private String ask(String name, double... values) {
    try {
      process
          .outputWriter()
          .append(name)
          .append(
              Arrays.stream(values).mapToObj(value -> " " + value).collect(Collectors.joining()))
          .append('\n')
          .flush();
      return process.inputReader().readLine();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  @Override
  public ControlStatus step(double... measurement) {
    return List.of(ControlStatus.OPTIMAL, ControlStatus.FALLBACK, ControlStatus.RECOVERING)
        .get(call("step", measurement));
  }

  @Override
  public double[] input() {
    return u.clone();
  }

  @Override
  public boolean guaranteed() {
    return guaranteed;
  }

  @Override
  public boolean exceeded() {
    return exceeded;
  }

  @Override
  public Reason reason() {
    return Reason.ofCode((int) reply[4]);
  }

  @Override
  public Optional<double[]> lastDisturbance() {
    return reply[5] == 1
        ? Optional.of(Arrays.copyOfRange(reply, reply.length - states, reply.length))
        : Optional.empty();
  }

  @Override
  public boolean accepts(Box disturbance) {
    int result = announce(disturbance);
    assertThat(result).isNotNegative();
    return result == 0;
  }

  @Override
  public void setEstimate(double... estimate) {
    assertThat(call("estimate", estimate)).isZero();
  }

  @Override
  public void setMeasuredDisturbance(double... measured) {
    assertThat(call("measured", measured)).isZero();
  }

  @Override
  public void setSchedule(Schedule schedule) {
    assertThat(offer(schedule.tables())).isZero();
  }

  @Override
  public void setReference(double... reference) {
    assertThat(call("reference", reference)).isZero();
  }

  @Override
  public void setForecast(double[][] rows) {
    assertThat(call("forecast", rows)).isZero();
  }

  @Override
  public void setWanted(double[] wanted) {
    if (call("wanted", wanted == null ? new double[0] : wanted) != 0) {
      assertThat(changed).as("a refused input changes C").isFalse();
      throw new InvalidInputException("wanted", "was refused");
    }
  }

  @Override
  public boolean filtered() {
    return call("filtered") == 1;
  }

  @Override
  public void restart() {
    call("init");
  }

  int announce(Box box) {
    return call("disturbance", Vectors.concat(box.lower(), box.upper()));
  }

  @Override
  public void close() {
    process.destroy();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
