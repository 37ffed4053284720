package org.tubempc.examples;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.tubempc.lp.LinearProgram;
import org.tubempc.lp.LpBackend;
import org.tubempc.rpi.EpsilonSet;
import org.tubempc.rpi.Normals;
import org.tubempc.rpi.RpiMethod;
import org.tubempc.rpi.RpiSet;
import org.tubempc.rpi.RpiSolver;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polytope;
import org.tubempc.simulator.internal.document.Names;
import org.tubempc.simulator.internal.output.Summary;
import org.tubempc.simulator.internal.report.Report;

/** Reproduces the figures and the table of Trodden's paper, and writes them as one HTML page. */
public final class Paper {
  private static final double EPSILON = 1e-4;
  private static final List<String> STATES = List.of("x1", "x2");

  private record Panel(String name, double inputWeight, List<Integer> sides) {}

  private static final List<Panel> PANELS =
      List.of(new Panel("a", 1, List.of(6, 20, 48)), new Panel("b", 100, List.of(20, 60, 172)));

  private final long millisPerTiming;
  private final List<List<String>> table =
      new ArrayList<>(
          List.of(
              List.of(
                  "Gain",
                  "Set",
                  "Method",
                  "LPs solved",
                  "Minkowski sums",
                  "Iterations",
                  "Mean time (us)")));

  Paper(long millisPerTiming) {
    this.millisPerTiming = millisPerTiming;
  }

  /**
   * Takes the page's file (paper.html), and the milliseconds for each timing (500; 0 skips them).
   */
  public static void main(String[] args) throws IOException {
    var paper = new Paper(args.length > 1 ? Long.parseLong(args[1]) : 500);
    Path file = Path.of(args.length > 0 ? args[0] : "paper.html");
    Files.writeString(file, paper.reproduce());
    paper.table.forEach(
        row -> System.out.printf("%-22s%-18s%-13s%12s%16s%12s%16s%n", row.toArray()));
    System.out.println("The figures are in " + file);
  }

  /** Returns the page. */
  String reproduce() {
    var summary =
        new Summary("Every set below was computed for this page.", true)
            .add(
                "source",
                "P. Trodden, A One-step Approach to Computing a Polytopic Robust Positively Invariant Set")
            .add("plant", "the double integrator under two LQR gains")
            .add("epsilon", EPSILON);
    var report = new Report("The paper, reproduced", summary);
    for (Panel panel : PANELS) {
      report.figure("Figure 1" + panel.name + ": " + gain(panel), STATES, figureOne(panel));
    }
    return report
        .figure("Figure 2: a new W on the old normals", STATES, figureTwo())
        .table("Table 1", table)
        .toHtml();
  }

  List<List<String>> table() {
    return table;
  }

  private static String gain(Panel panel) {
    double[] k = DoubleIntegrator.builder().cost(1, panel.inputWeight).errorDynamics().gain()[0];
    return String.format(Locale.ROOT, "K = [%.4f %.4f]", k[0], k[1]);
  }

  private Map<String, ConvexSet> figureOne(Panel panel) {
    double[][] a = DoubleIntegrator.loop(panel.inputWeight);
    Map<String, ConvexSet> sets = new LinkedHashMap<>();
    for (int sides : panel.sides) {
      Normals normals = Normals.polygon(sides);
      sets.put("r = " + sides, RpiSolver.of(a, normals).solve(DoubleIntegrator.FIRST_W).set());
      for (RpiMethod method : RpiMethod.values()) {
        addRow(panel, a, normals, method);
      }
    }
    Supplier<EpsilonSet> lazy = () -> EpsilonSet.of(a, DoubleIntegrator.FIRST_W, EPSILON);
    Polytope explicit = lazy.get().halfSpaces().orElseThrow();
    String name = "epsilon, r = " + explicit.rowCount();
    sets.put(name, explicit);
    table.add(
        List.of(
            gain(panel),
            name,
            "epsilon",
            "0",
            String.valueOf(lazy.get().terms() - 1),
            "",
            meanMicros(() -> lazy.get().halfSpaces())));
    return sets;
  }

  private void addRow(Panel panel, double[][] a, Normals normals, RpiMethod method) {
    var counter = new CountingBackend();
    RpiSolver.Builder solver = RpiSolver.builder(a).normals(normals).method(method);
    if (method == RpiMethod.ONE_STEP_LP) {
      solver.lpBackend(counter);
    }
    RpiSet set = solver.build().solve(DoubleIntegrator.FIRST_W).set();
    // The iteration solves one small LP for each row, and the single LP is solved as it grows.
    int lps = counter.solved + set.iterations() * set.rowCount();
    table.add(
        List.of(
            gain(panel),
            "r = " + set.rowCount(),
            Names.of(method),
            String.valueOf(lps),
            "0",
            set.iterations() == 0 ? "" : String.valueOf(set.iterations()),
            meanMicros(() -> solver.build().solve(DoubleIntegrator.FIRST_W).set())));
  }

  private static Map<String, ConvexSet> figureTwo() {
    double[][] a = DoubleIntegrator.loop(1);
    Polytope old = EpsilonSet.of(a, DoubleIntegrator.FIRST_W, EPSILON).halfSpaces().orElseThrow();
    Map<String, ConvexSet> sets = new LinkedHashMap<>();
    sets.put("epsilon set for the old W", old);
    sets.put(
        "recomputed on its normals",
        RpiSolver.of(a, Normals.of(old.normals())).solve(DoubleIntegrator.SECOND_W).set());
    sets.put("epsilon set for the new W", EpsilonSet.of(a, DoubleIntegrator.SECOND_W, EPSILON));
    return sets;
  }

  // The best of three rounds leaves out the JIT's warm-up. For careful figures, see the benchmarks.
  private String meanMicros(Supplier<?> work) {
    double mean = Double.POSITIVE_INFINITY;
    for (int round = 0; round < 3 && millisPerTiming > 0; round++) {
      long start = System.nanoTime();
      long calls = 0;
      do {
        Objects.requireNonNull(work.get());
        calls++;
      } while (System.nanoTime() - start < TimeUnit.MILLISECONDS.toNanos(millisPerTiming));
      mean = Math.min(mean, (System.nanoTime() - start) / 1e3 / calls);
    }
    return millisPerTiming > 0 ? String.format(Locale.ROOT, "%,.1f", mean) : "not timed";
  }

  private static final class CountingBackend implements LpBackend {
    private final LpBackend real = LpBackend.named("ojalgo");
    int solved;

    @Override
    public String name() {
      return real.name();
    }

    @Override
    public Optional<double[]> solve(LinearProgram program) {
      solved++;
      return real.solve(program);
    }
  }
}
