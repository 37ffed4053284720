package org.tubempc.mpc.internal.design.limits;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.model.Channels;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.SteadyStates;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/**
 * All limits as one list of inequalities: state, input, input rate, mixed, output, the models'
 * errors, soft. The arrays that it returns are its own, and must not be changed.
 *
 * <p>The table of a structure never changes. Each design has a {@link #copy}, which can take new
 * bounds for the same rows. So read bounds from a design's table.
 */
public final class LimitTable {

  private static final double CANCELLATION = 1e-12;
  private static final double RATE_CREDIT = 1e-10;

  /** A bound that grows or shrinks by more than this no longer suits the terminal norm. */
  private static final double MOST_CHANGE = 1e6;

  private LimitSets sets;
  private final MeasuredOutput output;
  private final List<Limit> rows;
  private final int firstOnModel;
  private final int hardCount;
  private final int[] opposite;
  private final double[][] onDeviation;
  private final double[][] onSteady;
  private final int firstScale;
  private final double[] costReach;

  /** The distance of the nearest limit, as a multiple of its reach, but at most 1. */
  private double nearestLevel;

  private final InputBounds inputBounds;

  /** Checks the limits against the plant, and lists them. */
  public LimitTable(Model model, SteadyStates steady, MeasuredOutput output, LimitSets sets) {
    this.sets = sets;
    this.output = output;
    sets.get(Quantity.OUTPUT).ifPresent(output::check);
    if (sets.get(Quantity.INPUT_RATE).isPresent() && !model.carriesInput()) {
      throw new InvalidInputException(
          "inputRateLimits",
          "can change online only if the controller was built with some, or with a weight on the rate");
    }
    rows =
        Stream.of(Quantity.values())
            .flatMap(
                quantity ->
                    quantity == Quantity.MODEL
                        ? onModels(model)
                        : listed(model, quantity, sets.get(quantity).orElse(null)))
            .toList();
    hardCount = (int) rows.stream().filter(row -> row.quantity() != Quantity.SOFT).count();
    firstOnModel = hardCount - (int) rows.stream().filter(Limit::isOnModel).count();
    opposite =
        Stream.of(
                paired(0, firstOnModel),
                IntStream.range(0, hardCount - firstOnModel).map(k -> firstOnModel + (k ^ 1)),
                paired(hardCount, rows.size()))
            .flatMapToInt(Function.identity())
            .toArray();
    onDeviation =
        each(row -> Vectors.plus(Matrices.times(row.onInput(), model.lqr().gain()), row.onState()));
    onSteady = each(row -> rowOnSteadyState(row, steady));
    firstScale = steady.firstScale();
    costReach = new double[rows.size()];
    double[] sizes = model.lqr().costSizes();
    double[] inputSizes = Arrays.copyOfRange(sizes, model.states(), sizes.length);
    Arrays.setAll(
        costReach,
        i ->
            rows.get(i).isOnModel()
                ? 1
                : Vectors.absDot(onDeviation[i], sizes)
                    + Vectors.absDot(rows.get(i).onInput(), inputSizes));

    inputBounds = new InputBounds(model.inputs());
    summariseBounds();
  }

  private LimitTable(LimitTable other, double[][] onSteady) {
    output = other.output;
    firstOnModel = other.firstOnModel;
    firstScale = other.firstScale;
    sets = other.sets;
    rows = other.rows.stream().map(Limit::new).toList();
    hardCount = other.hardCount;
    opposite = other.opposite;
    onDeviation = other.onDeviation;
    this.onSteady = onSteady;
    costReach = other.costReach;
    inputBounds = new InputBounds(other.inputBounds.most.length);
    summariseBounds();
  }

  private void summariseBounds() {
    nearestLevel = 1;
    for (int i = 0; i < costReach.length; i++) {
      double level = rows.get(i).distance() / costReach[i];
      nearestLevel =
          level > 0 && !rows.get(i).isOnModel() ? Math.min(nearestLevel, level) : nearestLevel;
    }
    for (int i = firstOnModel; i < hardCount; i++) {
      rows.get(i).setLeastSize(nearestLevel);
    }
    inputBounds.read(rows);
  }

  /** Returns a table of the same rows, with bounds of its own. */
  public LimitTable copy() {
    return new LimitTable(this, onSteady);
  }

  /** Returns the table in which each limit loses a row times the scales in the long run. */
  public LimitTable withScaleMargins(IntFunction<double[]> margins) {
    if (firstOnModel == hardCount) {
      return this;
    }
    double[][] changed = new double[count()][];
    for (int i = 0; i < count(); i++) {
      changed[i] = Vectors.concat(Arrays.copyOf(onSteady[i], firstScale), margins.apply(i));
      if (get(i).isOnModel()) {
        changed[i][firstScale + get(i).channel()] -= Channels.UNIT;
      }
    }
    return new LimitTable(this, changed);
  }

  /** Takes the bounds of a table of the same rows. */
  public void copyFrom(LimitTable other) {
    sets = other.sets;
    for (int i = 0; i < count(); i++) {
      rows.get(i).setGivenBound(other.rows.get(i).givenBound());
    }
    summariseBounds();
  }

  /**
   * Takes the bounds of other limits, if all that was made for a table of the same rows holds for
   * them too. Else it returns false, and this table must not be used. Allocates nothing.
   */
  public boolean takeBounds(LimitSets next, LimitTable first) {
    if (next.softWeight() != first.sets.softWeight() || !SameRows.read(next, first.sets, rows)) {
      return false;
    }
    sets = next;
    summariseBounds();
    for (int j = 0; j < inputBounds.most.length; j++) {
      if (inputBounds.locks(j) != first.inputBounds.locks(j)) {
        return false;
      }
    }
    for (int i = 0; i < count(); i++) {
      if (!isLike(first, i)) {
        return false;
      }
    }
    // Hard limits that contradict each other leave no room, but soft ones would go unnoticed.
    return !(next.byQuantity().get(Quantity.SOFT) instanceof Polytope soft && soft.isEmpty());
  }

  // A lock is a part of the model, and remote bounds decide where a tube need not be tight.
  private boolean isLike(LimitTable first, int limit) {
    if (get(limit).onLockedInputs() || isRemote(limit) || first.isRemote(limit)) {
      return isRemote(limit) == first.isRemote(limit)
          && get(limit).givenBound() == first.get(limit).givenBound();
    }
    double change = scale(limit) / first.scale(limit);
    return change <= MOST_CHANGE && change >= 1 / MOST_CHANGE;
  }

  private double scale(int limit) {
    return get(limit).bound() == 0 ? costReach[limit] : Math.abs(get(limit).bound());
  }

  private Stream<Limit> listed(Model model, Quantity quantity, @Nullable Polyhedron set) {
    if (set == null) {
      return Stream.empty();
    }
    quantity.check(model.plant(), set);
    Polytope polytope = set.toPolytope();
    double[][] normals = polytope.normals();

    return IntStream.range(0, normals.length)
        .mapToObj(i -> new Limit(model, output, quantity, normals[i], polytope.offset(i)));
  }

  /** Lists each row that a scale must bound, followed by its opposite. */
  private Stream<Limit> onModels(Model model) {
    return IntStream.range(0, model.channels().scaleCount())
        .boxed()
        .flatMap(
            channel ->
                model.channels().essentialRows(channel).stream()
                    .flatMap(row -> Stream.of(row, Vectors.negated(row)))
                    .map(row -> Limit.onModel(model, output, channel, row)));
  }

  private IntStream paired(int from, int to) {
    double[][] normals = each(row -> Vectors.concat(row.onState(), row.onInput()));
    return Arrays.stream(Opposites.of(Arrays.copyOfRange(normals, from, to), 0))
        .map(partner -> partner == Opposites.NONE ? partner : from + partner);
  }

  private double[][] each(Function<Limit, double[]> row) {
    return rows.stream().map(row).toArray(double[][]::new);
  }

  // Terms that cancel in exact arithmetic are set to zero, or the limit would seem to depend on the
  // steady state.
  private static double[] rowOnSteadyState(Limit limit, SteadyStates steady) {
    double[] f = Vectors.concat(limit.onState(), limit.onInput());
    return Arrays.stream(Matrices.transpose(Matrices.above(steady.stateMap(), steady.inputMap())))
        .mapToDouble(
            column -> {
              double value = Vectors.dot(f, column);
              return Math.abs(value) <= CANCELLATION * Vectors.absDot(f, column) ? 0 : value;
            })
        .toArray();
  }

  /**
   * Returns how much a limit on locked inputs alone is relaxed, and 0 for any other. No plan can
   * break such a limit, so it must not fail the test for a strictly feasible steady state.
   */
  public double credit(int limit) {
    Limit row = rows.get(limit);
    if (!row.onLockedInputs() || row.bound() < 0) {
      return 0;
    }
    // The previous input may have been off its lock, so a rate gets no more than its tolerance.
    return row.quantity() == Quantity.INPUT_RATE
        ? (row.bound() > 0 ? 0 : Math.max(RATE_CREDIT * costReach[limit], 4 * row.rounding()))
        : costReach[limit] + Math.abs(row.distance()) + 4 * row.rounding();
  }

  /** Returns the limits as they were given. */
  public LimitSets sets() {
    return sets;
  }

  /** Returns what limits on the measurement act on. */
  public MeasuredOutput output() {
    return output;
  }

  /** Returns the number of inequalities. */
  public int count() {
    return opposite.length;
  }

  /** Returns how many of them come before the soft ones. */
  public int hardCount() {
    return hardCount;
  }

  /** Returns how many of those come before the ones on the models' errors. */
  public int firstOnModel() {
    return firstOnModel;
  }

  /** Returns them all. */
  public List<Limit> rows() {
    return rows;
  }

  /** Returns one of them. */
  public Limit get(int limit) {
    return rows.get(limit);
  }

  /**
   * Returns for each limit the one on the same quantity's other side, or {@link Opposites#NONE}.
   */
  public int[] opposites() {
    return opposite;
  }

  /** Returns each limit as a row on the deviation from the steady state, under v = K_f z. */
  public double[][] onDeviation() {
    return onDeviation;
  }

  /**
   * Returns each limit in the long run as a row on t: the steady state's coordinates, and any
   * scales.
   */
  public double[][] onSteady() {
    return onSteady;
  }

  /** Returns those rows without the scales. */
  public double[][] onSteadyState() {
    return Matrices.block(onSteady, 0, 0, count(), firstScale);
  }

  /**
   * Returns about how far a plan of cost 1 moves a limit's quantity: a size that needs no bound.
   */
  public double costReach(int limit) {
    return costReach[limit];
  }

  /**
   * Returns whether a bound is so far beyond the cost's sizes, or another bound, as to mean none.
   */
  public boolean isRemote(int limit) {
    return !rows.get(limit).isOnModel()
        && rows.get(limit).distance() > Tolerances.NO_LIMIT * nearestLevel * costReach[limit];
  }

  /** Returns for each limit the direction whose support in the tube is its tightening. */
  public double[][] directionsIn(ErrorModel error) {
    return each(row -> error.directionOf(row.onState(), row.onInput()));
  }

  /** Returns the factor, at most 1, that shrinks a huge input until rounding hides no limit. */
  public double resolvableShare(double[] input) {
    double share = 1;
    for (int i = 0; i < hardCount; i++) {
      Limit limit = rows.get(i);
      double farthest = Tolerances.FARTHEST_INPUT * Math.max(limit.size(), costReach[i]);
      double value = Vectors.dot(limit.onInput(), input);
      if (limit.isOnInputAlone() && share * value > farthest) {
        share = farthest / value;
      }
    }
    return share;
  }

  /** Moves each input, in the user's units, onto its own bound if rounding left it beyond. */
  public void clamp(double[] input) {
    for (int j = 0; j < input.length; j++) {
      if (input[j] > inputBounds.most[j]) {
        input[j] = inputBounds.most[j];
      } else if (input[j] < inputBounds.least[j]) {
        input[j] = inputBounds.least[j];
      }
    }
  }
}
