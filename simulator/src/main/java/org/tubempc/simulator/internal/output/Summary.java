package org.tubempc.simulator.internal.output;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.Margin;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.rpi.RpiSet;
import org.tubempc.simulator.internal.audit.Unforeseen;
import org.tubempc.simulator.internal.document.Names;
import org.tubempc.simulator.internal.run.Count;
import org.tubempc.simulator.internal.run.Durations;
import org.tubempc.simulator.internal.run.ScenarioResult;
import org.tubempc.simulator.internal.sampling.BuiltInSampling;

/**
 * A short result for a person: a verdict, and labelled facts. The terminal and the report share it.
 */
public final class Summary {
  private static final int MOST_ROWS = 100;
  private static final int MOST_GROWING_STATES = 24;
  private static final int MOST_RIGID_STATES = 60;
  private static final double MOST_WORK = 5e7;

  /** One labelled fact. */
  public record Fact(String label, String value) {}

  private final String verdict;
  private final boolean good;
  private boolean doubtful;
  private final List<Fact> facts = new ArrayList<>();

  /** Starts a summary without facts. */
  public Summary(String verdict, boolean good) {
    this.verdict = verdict;
    this.good = good;
  }

  /** Returns the result in one sentence. */
  public String verdict() {
    return verdict;
  }

  /** Returns whether the verdict is good news. */
  public boolean good() {
    return good;
  }

  /** Returns whether good news may have been luck, because an assumption did not hold. */
  public boolean isDoubtful() {
    return good && doubtful;
  }

  /** Returns the facts in order. */
  public List<Fact> facts() {
    return List.copyOf(facts);
  }

  /** Adds a fact, and returns this summary. */
  public Summary add(String label, Object value) {
    facts.add(new Fact(label, String.valueOf(value)));
    return this;
  }

  /** Says so if a smaller set may have the same normals, and returns this summary. */
  public Summary addIfApproximate(RpiSet set) {
    return set.isApproximate()
        ? add("approximate", "invariant and within its gap, but not the smallest on its normals")
        : this;
  }

  /** Says so, and why, if a plant or a named subsystem has less than the full feed-forward. */
  public void addIfLessFeedforward(String subsystem, TubeDesign design) {
    FeedforwardNote.reason(design)
        .ifPresent(
            reason ->
                add(
                    "feed-forward share",
                    (subsystem.isEmpty() ? "" : subsystem + ": ")
                        + Text.number(design.feedforwardShare().orElseThrow())
                        + ", because "
                        + reason));
  }

  /** Says how a plant or a named subsystem allows for any models, and how far they could spread. */
  public void addIfModels(String subsystem, TubeDesign design) {
    if (hasModels(design)) {
      String owner = subsystem.isEmpty() ? "" : subsystem + ": ";
      add("models", owner + ModelsNote.of(design));
      add("largest spread", owner + factor(design.largestSpread()));
    }
  }

  static boolean hasModels(TubeDesign design) {
    return !design.system().models().isEmpty();
  }

  private static String factor(double largest) {
    return Double.isFinite(largest) ? Text.number(largest) : "any";
  }

  /** Summarises one plant's design. */
  public static Summary of(TubeDesign design, boolean withTerminalSet) {
    boolean rigid = design.shape() == Shape.RIGID;
    var summary =
        new Summary(
                rigid
                    ? "The design is feasible, and its tube is verified."
                    : "The design is feasible.",
                true)
            .add(
                "tube",
                (rigid ? design.invariantSet().rowCount() + " rows" : "growing")
                    + ", gap "
                    + percent(design.gap()));
    if (rigid) {
      summary.addIfApproximate(design.invariantSet());
    }
    summary.add("gain K", Text.matrix(design.gain()));
    design.feedforwardGain().ifPresent(gain -> summary.add("feed-forward", Text.matrix(gain)));
    summary.addIfLessFeedforward("", design);
    summary.addIfAny(
        "input delay",
        design.system().inputDelay(),
        design.system().inputDelay() == 1 ? " step" : " steps");
    design.observerGain().ifPresent(gain -> summary.add("observer L", Text.matrix(gain)));
    design
        .safetyFilterWeight()
        .ifPresent(weight -> summary.add("safety filter", "weight " + Text.matrix(weight)));
    if (design.trackedOutput().isEmpty()
        && Vectors.maxAbs(Vectors.concat(design.steadyState(), design.steadyInput())) > 0) {
      summary.add(
          "steady state",
          "x = "
              + Text.vector(design.steadyState())
              + ", u = "
              + Text.vector(design.steadyInput()));
    }
    summary.add("largest scale of W", factor(design.largestScale()));
    summary.addIfModels("", design);
    summary.add("horizon", (design.hasAutomaticHorizon() ? "auto, up to " : "") + design.horizon());
    return withTerminalSet
        ? summary.add("terminal set", design.terminalSet().rowCount() + " rows")
        : summary;
  }

  /** Returns whether results show the terminal set, which can take far longer than the design. */
  public static boolean listsTerminalSet(TubeDesign design) {
    int n = design.system().stateCount();
    // A slow loop has a tube of many rows, and needs as many more LPs for its terminal set.
    return design.shape() == Shape.RIGID
        ? n <= MOST_RIGID_STATES || (double) design.invariantSet().rowCount() * n * n <= MOST_WORK
        : n <= MOST_GROWING_STATES;
  }

  /** Summarises a simulation. */
  public static Summary of(ScenarioResult result, BuiltInSampling sampling) {
    String kept =
        (result.count(Count.SOFT_VIOLATIONS) > 0 ? "Every hard limit" : "Every limit")
            + " was kept, ";
    boolean exceeded = result.count(Count.EXCEEDED_STEPS) > 0;
    String verdict =
        Failure.firstOf(result)
            .map(Failure::verdict)
            .orElse(
                kept
                    + (exceeded
                        ? "but W was exceeded, which the guarantee does not cover."
                        : "with the guarantee in force."));
    Durations step = result.stepTimes();
    var summary =
        new Summary(
                verdict
                    + (result.firstShortfall().isPresent()
                        ? " A reference could not be reached."
                        : "")
                    + (result.count(Count.SOFT_LIMITED_STEPS) > 0
                        ? " A soft limit held the state away from its target."
                        : ""),
                result.keptGuarantee())
            .add(
                "runs",
                result.runs()
                    + " x "
                    + result.steps()
                    + " steps, "
                    + Names.of(sampling)
                    + " sampling")
            .add("violations", result.count(Count.VIOLATIONS))
            .add("tube exits", result.count(Count.TUBE_EXITS))
            .add("unguaranteed steps", result.count(Count.UNGUARANTEED_STEPS));
    summary.doubtful = exceeded;
    if (result.count(Count.PILOTED_STEPS) > 0) {
      summary.add(
          "filtered",
          result.count(Count.FILTERED_STEPS)
              + " of the "
              + result.count(Count.PILOTED_STEPS)
              + " steps with a wanted input");
    }
    summary.addFirst("first tube exit", result, Count.TUBE_EXITS);
    summary.addFirst("first unguaranteed", result, Count.UNGUARANTEED_STEPS);
    summary.addIfAny("soft violations", result.count(Count.SOFT_VIOLATIONS), " steps");
    summary.addIfAny("W exceeded", result.count(Count.EXCEEDED_STEPS), " steps");
    summary.addFirst("first exceeded", result, Count.EXCEEDED_STEPS);
    summary.addIfAny("fallback", result.count(Count.FALLBACK_STEPS), " steps");
    summary.addFirst("first fallback", result, Count.FALLBACK_STEPS);
    summary.addIfAny("recovering", result.count(Count.RECOVERING_STEPS), " steps");
    result
        .firstShortfall()
        .ifPresent(
            first ->
                summary.addIfAny(
                    "out of reach", result.count(Count.UNREACHABLE_STEPS), " steps; " + first));
    summary.addFirst("cause", result, Count.UNREACHABLE_STEPS);
    summary.addIfAny("off target", result.count(Count.SOFT_LIMITED_STEPS), " steps");
    summary.addFirst("cause", result, Count.SOFT_LIMITED_STEPS);
    if (result.count(Count.PREPARED_STEPS) > 0) {
      summary.add(
          "prepared",
          "the first plan was searched for before each run, free of the iteration limit. A real loop must do the same, by prepare or ctl_prepare");
    }
    summary.addIfAny("diverged", result.count(Count.DIVERGED_RUNS), " runs");
    summary.addIfAny(
        "not listed",
        result.events().size() - result.shownEvents().size(),
        " later forecasts, prices and schedules");
    summary.add("mean cost", Text.number(result.meanCost()));
    if (result.events().stream().anyMatch(outcome -> outcome.event().change().hasPrices())) {
      summary.add("mean bill", Text.number(result.meanBill()));
    }
    summary.add(
        "step time",
        Text.format(
            "median %.1f us, slowest %.0f us",
            step.percentileMicros(50), step.percentileMicros(100)));
    return result.updateTimes().count() == 0
        ? summary
        : summary.add(
            "median update", Text.format("%.0f us", result.updateTimes().percentileMicros(50)));
  }

  private void addFirst(String label, ScenarioResult result, Count kind) {
    result.first(kind).ifPresent(first -> add(label, first.place() + ": " + first.reason().get()));
  }

  private void addIfAny(String label, long count, String unit) {
    if (count > 0) {
      add(label, count + unit);
    }
  }

  /** Returns a share as a percentage. */
  public static String percent(double share) {
    return Text.format(share < 0.1 ? "%.2f %%" : "%.1f %%", 100 * share);
  }

  /** Returns the margins in order, or of very many only the largest shares. */
  public static List<Margin> shownMargins(TubeDesign design) {
    List<Margin> all = design.margins();
    return all.size() <= MOST_ROWS
        ? all
        : all.stream()
            .map(margin -> Map.entry(margin, margin.roomShare()))
            .sorted(Map.Entry.<Margin, Double>comparingByValue().reversed())
            .limit(MOST_ROWS)
            .map(Map.Entry::getKey)
            .toList();
  }

  /** Prints a table of what the tube takes of each limit. */
  public static void printMargins(TubeDesign design, PrintWriter out) {
    List<Margin> margins = shownMargins(design);
    String format =
        "  %-"
            + Math.max(
                5, margins.stream().mapToInt(margin -> margin.limit().length()).max().orElse(0))
            + "s  %12s  %13s"
            + (hasModels(design) ? "  %12s  %12s" : "");
    out.println(
        margins.isEmpty()
            ? "  no limits"
            : Text.format(format, "limit", "margin", "share of room", "of W", "of models"));
    for (Margin margin : margins) {
      double share = margin.roomShare();
      out.println(
          Text.format(
              format,
              margin.limit(),
              Text.number(margin.amount()),
              Double.isFinite(share) ? percent(share) : "no room",
              Text.number(margin.amount() - margin.ofModels()),
              Text.number(margin.ofModels())));
    }
    if (Unforeseen.dependsOnPlan(design) && !margins.isEmpty()) {
      out.println(
          "  These are the margins of resting at the steady state. Other plans take others.");
    }
  }

  /** Prints the verdict and the facts under a title. */
  public void print(String title, PrintWriter out) {
    out.println(title);
    out.println(verdict);
    int width = facts.stream().mapToInt(fact -> fact.label().length()).max().orElse(1);
    facts.forEach(
        fact -> out.println(Text.format("  %-" + width + "s  %s", fact.label, fact.value)));
  }
}
