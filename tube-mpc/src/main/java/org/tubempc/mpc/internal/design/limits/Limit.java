package org.tubempc.mpc.internal.design.limits;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.sets.ConvexSet;

/**
 * One inequality onState . z + onInput . v &lt;= bound, on the planned state and the input, both
 * measured from the origin. Its arrays are shared, and never changed. Only its {@link LimitTable}
 * changes its bound.
 */
public final class Limit {
  private static final double ROUNDING = 2e-15;

  /** The row f of f . (the quantity) &lt;= g. */
  final double[] normal;

  private final Quantity quantity;
  private final List<String> labels;
  private final double[] onState;
  private final double[] onInput;
  private final double rounding;
  private final boolean onLockedInputs;

  /** The left-hand side at the operating point, and at the origin. */
  private final double atPoint;

  private final double atOrigin;

  /** Of a {@link Quantity#MODEL} row: its channel, its row on a forecast, and its least size. */
  private int channel;

  private double[] onForecast = {};
  private double leastSize;

  private double givenBound;

  /** Creates the limit f . (the quantity) &lt;= g. */
  Limit(Model model, MeasuredOutput output, Quantity quantity, double[] f, double g) {
    Plant plant = model.plant();
    this.quantity = quantity;
    labels = quantity == Quantity.OUTPUT ? output.labels() : quantity.labels(plant);
    normal = f;
    givenBound = g;
    onState = quantity.onState(model, quantity == Quantity.OUTPUT ? output.onState(f) : f);
    onInput = quantity.onInput(model, f);
    double[] pointState =
        Arrays.copyOf(
            Vectors.concat(plant.operatingState(), plant.operatingInput()), model.planned());
    rounding =
        ROUNDING
            * (Vectors.absDot(onState, model.originState())
                + Vectors.absDot(onInput, model.originInput()));
    atPoint = Vectors.dot(onState, pointState) + Vectors.dot(onInput, plant.operatingInput());
    atOrigin =
        Vectors.dot(onState, model.originState()) + Vectors.dot(onInput, model.originInput());
    onLockedInputs =
        quantity != Quantity.MODEL
            && Vectors.maxAbs(Arrays.copyOf(onState, model.states())) == 0
            && IntStream.range(0, onInput.length)
                .allMatch(j -> onInput[j] == 0 || model.locked().contains(j));
  }

  /** Returns the limit row . (x - x0, u - u0, d, 1) &lt;= 0, to whose bound a scale is added. */
  static Limit onModel(Model model, MeasuredOutput output, int channel, double[] row) {
    Plant plant = model.plant();
    double[] point = Vectors.concat(plant.operatingState(), plant.operatingInput());
    double[] f = Arrays.copyOf(row, point.length);
    var limit =
        new Limit(model, output, Quantity.MODEL, f, Vectors.dot(f, point) - row[row.length - 1]);
    limit.channel = channel;
    limit.onForecast = Arrays.copyOfRange(row, point.length, row.length - 1);
    return limit;
  }

  Limit(Limit other) {
    channel = other.channel;
    onForecast = other.onForecast;
    normal = other.normal;
    quantity = other.quantity;
    labels = other.labels;
    onState = other.onState;
    onInput = other.onInput;
    rounding = other.rounding;
    onLockedInputs = other.onLockedInputs;
    atPoint = other.atPoint;
    atOrigin = other.atOrigin;
    givenBound = other.givenBound;
  }

  /** Returns what it acts on. */
  public Quantity quantity() {
    return quantity;
  }

  /** Returns whether it bounds a model's error, and is none of the user's limits. */
  public boolean isOnModel() {
    return quantity == Quantity.MODEL;
  }

  /** Returns the channel of such a limit. */
  public int channel() {
    return channel;
  }

  /** Returns its row on a forecast, which may be empty if that is zero. */
  public double[] onForecast() {
    return onForecast;
  }

  void setLeastSize(double size) {
    leastSize = size;
  }

  /** Returns its row on the planned state. */
  public double[] onState() {
    return onState;
  }

  /** Returns its row on the input. */
  public double[] onInput() {
    return onInput;
  }

  /** Returns the most that a noise adds to it, which is 0 unless it limits the measurement. */
  public double ofNoise(@Nullable ConvexSet noise) {
    return quantity == Quantity.OUTPUT && noise != null ? noise.support(normal) : 0;
  }

  /**
   * Returns its left-hand side for a pair (x, u) at rest, of which the planned state is a prefix.
   */
  public double valueAt(double[] pair) {
    double value = Vectors.dot(onState, pair);
    for (int j = 0; j < onInput.length; j++) {
      value += onInput[j] * pair[pair.length - onInput.length + j];
    }
    return value;
  }

  /** Returns the bound in the user's units. */
  public double givenBound() {
    return givenBound;
  }

  void setGivenBound(double g) {
    givenBound = g;
  }

  /** Returns the bound as seen from the origin. */
  public double bound() {
    double bound = givenBound - atOrigin;
    return onLockedInputs && Math.abs(bound) <= rounding ? 0 : bound;
  }

  /** Returns the bound as seen from the operating point. */
  public double distance() {
    double distance = givenBound - atPoint;
    return Math.abs(distance) <= ROUNDING * Math.abs(givenBound) ? 0 : distance;
  }

  /** Returns how much of the bound the move to the origin leaves uncertain. */
  public double rounding() {
    return rounding;
  }

  /** Returns whether only locked inputs have a part in it. */
  public boolean onLockedInputs() {
    return onLockedInputs;
  }

  /**
   * Returns the smaller of |bound| as given and from the operating point. Tolerances scale by it.
   */
  public double size() {
    return isOnModel()
        ? leastSize + Math.abs(distance())
        : Math.min(Math.abs(givenBound), Math.abs(distance()));
  }

  /** Returns whether the input alone decides this limit, so that it can always be kept. */
  public boolean isOnInputAlone() {
    return quantity == Quantity.INPUT || quantity == Quantity.INPUT_RATE;
  }

  /** Returns whether no input has a part in it. */
  public boolean isOnStateAlone() {
    return Vectors.maxAbs(onInput) == 0;
  }

  /** Returns whether it is hard and on the state alone, and a planned state is beyond it. */
  public boolean excludes(double[] state) {
    return quantity != Quantity.SOFT
        && !isOnModel()
        && isOnStateAlone()
        && Vectors.dot(onState, state) > bound() + rounding;
  }

  /** Returns the limit in words. */
  public String name() {
    return nameWith(givenBound);
  }

  /** Returns the limit in words, with another bound in the user's units. */
  public String nameWith(double otherBound) {
    if (isOnModel()) {
      return "the bound on the models' error";
    }
    return Text.inequality(normal, labels, otherBound)
        + (quantity == Quantity.SOFT ? " (soft)" : "");
  }
}
