package org.tubempc.simulator.internal.cli;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;
import org.tubempc.InvalidInputException;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.document.TextFiles;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.output.JsonResults;
import org.tubempc.simulator.internal.output.Summary;
import org.tubempc.simulator.internal.problem.ControllerSpec;
import org.tubempc.simulator.internal.problem.ProblemFile;

/**
 * The Java side of the Python package, which is its only client. A request is one line of fields
 * between tabs: a verb, the name that Python has given an object, and arguments, which are JSON or
 * else percent-encoded. Each request but {@code drop} gets one line of {@linkplain
 * Json#toPackedString packed JSON}, with an {@code error} and an {@code exit} code if it failed.
 */
public final class PythonServer {
  private static final long WATCH_MILLISECONDS = 200;

  private final BufferedReader in;
  private final PrintWriter out;
  private final Map<String, Object> objects = new HashMap<>();

  private PythonServer(BufferedReader in, PrintWriter out) {
    this.in = in;
    this.out = out;
  }

  /** Serves the process whose id is the argument, until that closes the pipe or ends. */
  public static void main(String[] arguments) {
    endWith(Long.parseLong(arguments[0]));
    var server =
        new PythonServer(
            new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8)),
            Main.takeOutput());
    server.send(new Json().put("ready", true));
    while (true) {
      server.serve(server.read());
    }
  }

  /** A killed Python closes the pipe too, but that goes unnoticed during a long computation. */
  @SuppressWarnings("FutureReturnValueIgnored") // It runs until the JVM ends.
  private static void endWith(long python) {
    if (isAncestor(python)) {
      Runnable watch =
          () -> {
            if (!isAncestor(python)) {
              System.exit(0);
            }
          };
      Executors.newSingleThreadScheduledExecutor()
          .scheduleWithFixedDelay(watch, 0, WATCH_MILLISECONDS, TimeUnit.MILLISECONDS);
    }
  }

  private static boolean isAncestor(long id) {
    Optional<ProcessHandle> process = ProcessHandle.current().parent();
    while (process.isPresent() && process.get().pid() != id) {
      process = process.get().parent();
    }
    return process.isPresent();
  }

  private String[] read() {
    try {
      String line = in.readLine();
      if (line == null) {
        System.exit(0);
      }
      return Objects.requireNonNull(line).split("\t", -1);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private void send(Json reply) {
    out.append(reply.toPackedString()).append('\n').flush();
  }

  /**
   * Calls a function in Python, and serves whatever that asks meanwhile. An empty line says that it
   * has raised an exception.
   */
  private Node call(Json question) {
    send(question);
    String[] request = read();
    while (!request[0].equals("return")) {
      if (request[0].isEmpty()) {
        throw new CancellationException();
      }
      serve(request);
      request = read();
    }
    return Node.parseLine(request[1]);
  }

  private void serve(String[] request) {
    if (request[0].equals("drop")) {
      Stream.of(request).skip(1).forEach(objects::remove);
      return;
    }
    try {
      send(answer(request));
    } catch (RuntimeException | OutOfMemoryError failure) {
      send(withConsole(console -> new Json().put("exit", Main.explain(failure, console))));
    }
  }

  private Json answer(String[] request) {
    return switch (request[0]) {
      case "line" -> object(request[1], ControlProtocol.class).answer(request[2]);
      case "design" -> withConsole(console -> design(request, console));
      case "describe" ->
          describe(object(request[1], DesignedProblem.class), Boolean.parseBoolean(request[2]));
      case "controller" -> controller(request[1], object(request[2], DesignedProblem.class));
      case "simulate" -> withConsole(console -> simulate(request, console));
      case "report" -> object(request[1], PythonSimulation.class).report();
      case "command" -> withConsole(console -> command(request, console));
      case "echo" -> new Json().put("echo", request[1]);
      default -> throw new InvalidInputException("the request", "was interrupted");
    };
  }

  private <T> T object(String name, Class<T> type) {
    return type.cast(Objects.requireNonNull(objects.get(name), name));
  }

  /** Adds what was printed to a reply: its messages as notes, or the last of them as its error. */
  private static Json withConsole(Function<Console, Json> work) {
    var printed = new StringWriter();
    var messages = new StringWriter();
    Json reply =
        work.apply(
            new Console(
                InputStream.nullInputStream(),
                new PrintWriter(printed),
                new PrintWriter(messages),
                false));
    List<String> notes =
        Stream.of(messages.toString().split("(?m)^tubempc: "))
            .map(String::strip)
            .filter(note -> !note.isEmpty())
            .toList();
    if (reply.get("exit") instanceof Integer exit && exit > Main.GUARANTEE_LOST) {
      // A wrong flag is followed by the command's usage.
      return reply.put("error", notes.get(notes.size() - 1).split("\\RUsage: ", 2)[0]);
    }
    return printed.getBuffer().isEmpty()
        ? reply.put("notes", notes)
        : reply.put("printed", printed.toString());
  }

  private static String decoded(String field) {
    return URLDecoder.decode(field, StandardCharsets.UTF_8);
  }

  /** Takes a folder, a problem file or an empty field, and keys that replace that file's. */
  private Json design(String[] request, Console console) {
    Path folder = TextFiles.path(decoded(request[2]));
    Path file = folder.resolve(TextFiles.path(decoded(request[3])));
    ProblemFile problem =
        request[3].isEmpty()
            ? ProblemFile.of(Node.emptyIn(folder).replacing(request[4]), "Problem")
            : ProblemFile.of(
                Node.read(file).replacing(request[4]), String.valueOf(file.getFileName()));
    objects.put(
        request[1], new DesignedProblem(console.noted(problem), new DesignOptions(), console));
    return new Json();
  }

  private static Json describe(DesignedProblem designed, boolean withTerminalSet) {
    ProblemFile problem = designed.problem();
    var solver = new DesignOptions();
    return designed
        .network()
        .map(
            network ->
                JsonResults.network(
                    network,
                    name ->
                        JsonResults.design(
                            network.design(name),
                            solver.method(problem.network().orElseThrow().subsystem(name)),
                            Summary.listsTerminalSet(network.design(name)))))
        .orElseGet(
            () ->
                JsonResults.design(
                    designed.plants().get(0), solver.method(problem.plant()), withTerminalSet));
  }

  private Json controller(String name, DesignedProblem designed) {
    ControllerSpec plant = designed.problem().plant();
    TubeDesign design = designed.plants().get(0);
    objects.put(name, new ControlProtocol(design.newController(), plant.model()));
    return new Json().put("measures", design.measuredOutput().isPresent() ? "y" : "x");
  }

  /** Takes a design, keys that replace its simulation's, and the names of Python's functions. */
  private Json simulate(String[] request, Console console) {
    var simulation =
        new PythonSimulation(
            object(request[2], DesignedProblem.class),
            request[3],
            List.of(request).subList(4, request.length),
            this::call,
            console);
    objects.put(request[1], simulation);
    return simulation.toJson();
  }

  private static Json command(String[] request, Console console) {
    String[] arguments =
        Stream.of(request).skip(1).map(PythonServer::decoded).toArray(String[]::new);
    return new Json().put("exit", Main.run(arguments, console));
  }
}
