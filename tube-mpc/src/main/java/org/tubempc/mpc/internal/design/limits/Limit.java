package org.tubempc.mpc.internal.design.limits;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Plant;

/**
 * One inequality onState . z + onInput . v <= bound, on the planned state and the input, both
 * measured from the origin. Its arrays are shared, and never changed.
 *
 * @param name the limit in words
 * @param givenBound the bound in the user's units
 * @param distance the bound as seen from the operating point
 * @param rounding how much of the bound the move to the origin leaves uncertain
 * @param onLockedInputs whether only locked inputs have a part in it
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Limit(
    Quantity quantity,
    String name,
    double[] onState,
    double[] onInput,
    double bound,
    double givenBound,
    double distance,
    double rounding,
    boolean onLockedInputs) {

  private static final double ROUNDING = 2e-15;

  /** Returns the limit f . (the quantity) <= g. */
  static Limit of(Model model, Quantity quantity, List<String> labels, double[] f, double g) {
    Plant plant = model.plant();
    double[] onState = quantity.onState(model, f);
    double[] onInput = quantity.onInput(model, f);
    double[] pointState =
        Arrays.copyOf(
            Vectors.concat(plant.operatingState(), plant.operatingInput()), model.planned());
    double rounding =
        ROUNDING
            * (Vectors.absDot(onState, model.originState())
                + Vectors.absDot(onInput, model.originInput()));
    double distance =
        g - (Vectors.dot(onState, pointState) + Vectors.dot(onInput, plant.operatingInput()));
    double bound =
        g - (Vectors.dot(onState, model.originState()) + Vectors.dot(onInput, model.originInput()));
    boolean locked =
        Vectors.maxAbs(Arrays.copyOf(onState, model.states())) == 0
            && IntStream.range(0, onInput.length)
                .allMatch(j -> onInput[j] == 0 || model.locked().contains(j));
    return new Limit(
        quantity,
        inWords(f, g, labels) + (quantity == Quantity.SOFT ? " (soft)" : ""),
        onState,
        onInput,
        locked && Math.abs(bound) <= rounding ? 0 : bound,
        g,
        Math.abs(distance) <= ROUNDING * Math.abs(g) ? 0 : distance,
        rounding,
        locked);
  }

  private static String inWords(double[] f, double g, List<String> labels) {
    double sign = Arrays.stream(f).allMatch(value -> value <= 0) ? -1 : 1;
    var text = new StringBuilder();
    for (int j = 0; j < f.length; j++) {
      double value = sign * f[j];
      if (value != 0) {
        text.append(text.isEmpty() ? (value < 0 ? "-" : "") : (value < 0 ? " - " : " + "));
        text.append(Math.abs(value) == 1 ? "" : Text.number(Math.abs(value)) + " ")
            .append(labels.get(j));
      }
    }
    return text + (sign > 0 ? " <= " : " >= ") + Text.number(sign * g);
  }

  /**
   * Returns the smaller of |bound| as given and from the operating point. Tolerances scale by it.
   */
  public double size() {
    return Math.min(Math.abs(givenBound), Math.abs(distance));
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
        && isOnStateAlone()
        && Vectors.dot(onState, state) > bound + rounding;
  }

  /** Returns the limit in words, with another bound in the user's units. */
  public String nameWith(double otherBound) {
    int upper = name.lastIndexOf(" <= ");
    int at = Math.max(upper, name.lastIndexOf(" >= "));
    return name.substring(0, at + " <= ".length())
        + Text.number(at == upper ? otherBound : -otherBound)
        + (quantity == Quantity.SOFT ? " (soft)" : "");
  }
}
