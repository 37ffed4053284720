package org.tubempc.simulator.internal.audit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.Controller;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Margin;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polyhedron;
import org.tubempc.simulator.internal.event.BoundTable;
import org.tubempc.simulator.internal.event.ScheduleTables;

/** Finds the tightened limits that the plan's steady state presses on. */
public final class TargetLimits {
  /** A target stays 1 % of a limit's size inside it, and counts as on it up to this share. */
  private static final double ON_LIMIT = 0.0101;

  private static final double BEYOND_LIMIT = 1e-6;
  private static final double ROUNDING = 1e-11;
  private static final double PARALLEL = 1e-12;

  /** An opposite bound that is this many sizes away stands for no limit. */
  private static final double NO_LIMIT = 1e6;

  /** The target that is read after a step is for the rows of the step after it. */
  private static final int AHEAD = 1;

  /** One tightened limit, normal . (z, v) &lt;= bound, with its place among the margins. */
  private static final class Row {
    private final int index;
    private final double[] normal;
    private double bound;
    private double size;

    /** How far the schedule moves the limit inwards at present, in the user's units. */
    private final DoubleSupplier narrowing;

    private final double length;

    Row(
        int index,
        double[] normal,
        double bound,
        double size,
        double length,
        DoubleSupplier narrowing) {
      this.length = length;
      this.narrowing = narrowing;
      this.index = index;
      this.normal = normal;
      this.bound = bound;
      this.size = size;
    }
  }

  private final TubeDesign design;
  private final Outlook outlook;
  private final @Nullable SteadyError error;
  private final double[] nominal;
  private final List<Row> hard = new ArrayList<>();
  private final List<Row> soft = new ArrayList<>();

  /** Whether the models' part of each margin depends on the target. */
  private final boolean followsPlan;

  /** The margins of resting at the target, and the target (x, u) that they were taken for. */
  private List<Margin> margins;

  private double[] marginsTarget = {};

  /**
   * Reads the limits of a design. A steady state presses on those of the rate only by the models'
   * error.
   */
  public TargetLimits(TubeDesign design, ConvexSet modelError, Outlook outlook) {
    this.outlook = outlook;
    this.design = design;
    margins = design.margins();
    followsPlan = Unforeseen.dependsOnPlan(design);
    error = design.trackedOutput().isPresent() ? new SteadyError(design, modelError) : null;
    nominal = Vectors.concat(design.steadyState(), design.steadyInput());
    for (LimitKind kind : List.of(LimitKind.STATE, LimitKind.INPUT, LimitKind.MIXED)) {
      int first = kind == LimitKind.INPUT ? design.system().stateCount() : 0;
      hard.addAll(
          rows(
              design.limits().get(kind),
              first,
              each -> each.kind() == kind && !each.isSoft() && !each.isOnOutput()));
    }
    hard.addAll(rows(Sensor.outputLimitsOnState(design), 0, Margin::isOnOutput));
    if (followsPlan) {
      hard.addAll(
          rows(
              design.limits().get(LimitKind.INPUT_RATE),
              design.system().stateCount(),
              each -> each.kind() == LimitKind.INPUT_RATE));
    }
    soft.addAll(rows(design.limits().soft(), 0, Margin::isSoft));
  }

  private List<Row> rows(Optional<Polyhedron> set, int firstEntry, Predicate<Margin> belongs) {
    LinearSystem system = design.system();
    double[] operatingPoint = Vectors.concat(system.operatingState(), system.operatingInput());
    double[][] normals = set.map(each -> each.toPolytope().normals()).orElse(new double[0][]);
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < margins.size(); i++) {
      Margin margin = margins.get(i);
      if (belongs.test(margin)) {
        double[] given = normals[rows.size()];
        double[] normal = new double[nominal.length];
        System.arraycopy(given, 0, normal, firstEntry, given.length);
        boolean onRate = margin.kind() == LimitKind.INPUT_RATE;
        double amount = margin.amount() - ofPlan(margin);
        double distance =
            Math.abs(margin.bound() - (onRate ? 0 : Vectors.dot(normal, operatingPoint)));
        double width = Math.abs(amount - (error == null || onRate ? 0 : error.centerAlong(normal)));
        double length = Vectors.norm(normal);
        int place = rows.size();
        rows.add(
            new Row(
                i,
                Vectors.scaled(1 / length, normal),
                (margin.bound() - amount) / length,
                Math.max(distance, width) / length,
                length,
                () -> narrowing(margin, place, given)));
      }
    }
    pairOpposites(rows);
    return rows;
  }

  private double ofPlan(Margin margin) {
    return followsPlan ? margin.ofModels() : 0;
  }

  private double narrowing(Margin margin, int place, double[] normal) {
    if (margin.isOnOutput()) {
      return 0;
    }
    ScheduleTables schedule = outlook.schedule();
    BoundTable table =
        switch (margin.kind()) {
          case STATE -> margin.isSoft() ? schedule.soft() : schedule.state();
          case INPUT -> schedule.input();
          case INPUT_RATE, MIXED -> BoundTable.NONE;
        };
    return margin.bound()
        - table.narrow(outlook.scheduleRow() + AHEAD, place, normal, margin.bound());
  }

  /** A band has half its width as its size. If the tube is wider, both bounds are its middle. */
  private static void pairOpposites(List<Row> rows) {
    for (int i = 0; i < rows.size(); i++) {
      Row one = rows.get(i);
      for (Row other : rows.subList(0, i)) {
        if (Vectors.agree(one.normal, -1, other.normal, PARALLEL)) {
          double half = (one.bound + other.bound) / 2;
          for (Row side : List.of(one, other)) {
            side.bound -= Math.min(0, half);
            if (half > 0 && (side.size == 0 || half < NO_LIMIT * side.size)) {
              side.size = half;
            }
          }
        }
      }
    }
  }

  /** Returns the design that it is for. */
  public TubeDesign design() {
    return design;
  }

  /** Takes the controller's target. Without a set of models this allocates nothing. */
  public void locate(Controller controller, double[] state, double[] input) {
    if (followsPlan && !Arrays.equals(marginsTarget, Vectors.concat(state, input))) {
      marginsTarget = Vectors.concat(state, input);
      List<Margin> atTarget = controller.targetMargins();
      // A design that waits to take over may have other limits.
      margins = atTarget.size() == margins.size() ? atTarget : margins;
    }
    if (error != null) {
      error.nominalOf(state, input, outlook.expected(AHEAD), nominal);
    }
  }

  /**
   * Returns whether a tightened soft limit excludes that target, so that plans stay short of it.
   */
  public boolean isBeyondSoftLimit() {
    for (int i = 0; i < soft.size(); i++) {
      if (hasLessRoom(soft.get(i), -BEYOND_LIMIT)) {
        return true;
      }
    }
    return false;
  }

  /** Returns what keeps that target from its reference, in words that are put together later. */
  public Supplier<String> hardCause() {
    List<TargetCauses.Holding> limits = withLessRoom(hard, ON_LIMIT);
    return () -> TargetCauses.ofHardLimits(design, limits);
  }

  /** Returns the same for what keeps the state from that target. */
  public Supplier<String> softCause() {
    List<TargetCauses.Holding> limits = withLessRoom(soft, -BEYOND_LIMIT);
    return () -> TargetCauses.ofSoftLimits(design, limits);
  }

  private List<TargetCauses.Holding> withLessRoom(List<Row> rows, double share) {
    return rows.stream()
        .filter(row -> hasLessRoom(row, share))
        .map(
            row ->
                new TargetCauses.Holding(
                    row.index, margins.get(row.index), row.narrowing.getAsDouble()))
        .toList();
  }

  private boolean hasLessRoom(Row row, double share) {
    Margin margin = margins.get(row.index);
    double rounding = ROUNDING * Vectors.absDot(row.normal, nominal);
    double value = margin.kind() == LimitKind.INPUT_RATE ? 0 : Vectors.dot(row.normal, nominal);
    double room = row.bound - (row.narrowing.getAsDouble() + ofPlan(margin)) / row.length - value;
    return room < share * row.size + Math.copySign(rounding, share);
  }
}
