package org.tubempc.mpc;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.ejml.data.DMatrix;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.model.MatrixExponential;
import org.tubempc.mpc.internal.design.model.MeasuredDisturbance;
import org.tubempc.mpc.internal.design.model.ModelSet;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;

/**
 * The discrete-time plant x+ - x0 = A (x - x0) + B (u - u0) + c + Ed + w, with a label for each
 * state and input. The operating point (x0, u0) and the offset c are zero unless you give them, and
 * so are the measured disturbance d and the delay of the input. Immutable.
 */
public final class LinearSystem {
  private static final int LONGEST_DELAY = 1_000;

  private static final int MOST_PARAMETERS = 8;
  private static final int MOST_MODELS = 1 << MOST_PARAMETERS;

  private final Plant plant;

  /** Whether these were given. As one of {@link #withModels}, it else takes the nominal plant's. */
  private final boolean hasOffset;

  private final boolean hasOperatingPoint;

  LinearSystem(Plant plant) {
    this(plant, true, true);
  }

  private LinearSystem(Plant plant, boolean hasOffset, boolean hasOperatingPoint) {
    this.plant = plant;
    this.hasOffset = hasOffset;
    this.hasOperatingPoint = hasOperatingPoint;
  }

  private LinearSystem with(Plant changed) {
    return new LinearSystem(changed, hasOffset, hasOperatingPoint);
  }

  /** Returns the plant x+ = Ax + Bu + w. Matrices are arrays of rows. */
  public static LinearSystem of(double[][] a, double[][] b) {
    double[][] checkedA = Checks.square("A", a);
    double[][] checkedB = Checks.matrix("B", b);
    Checks.count("B", "rows", checkedB.length, checkedA.length);
    int n = a.length;
    int m = b[0].length;
    return new LinearSystem(
        new Plant(
            checkedA,
            checkedB,
            new double[n],
            new double[n],
            new double[m],
            0,
            null,
            Text.numbered("x", n),
            Text.numbered("u", m),
            ModelSet.NONE),
        false,
        false);
  }

  /** Returns the plant x+ = Ax + Bu + w. */
  public static LinearSystem of(DMatrix a, DMatrix b) {
    return of(Matrices.rows(a), Matrices.rows(b));
  }

  /** Samples dx/dt = Ax + Bu with a zero-order hold. The disturbance acts on the sampled state. */
  public static LinearSystem sampled(double[][] a, double[][] b, double sampleTime) {
    Plant continuous = of(a, b).plant;
    int n = continuous.states();
    int m = continuous.inputs();
    // exp([A B; 0 0] T) = [Ad Bd; 0 I]
    double[][] joint =
        Matrices.block(Matrices.beside(continuous.a(), continuous.b()), 0, 0, n + m, n + m);
    double[][] held =
        MatrixExponential.of(Matrices.scale(Checks.positive("sampleTime", sampleTime), joint));
    if (!Double.isFinite(Matrices.maxAbs(held))) {
      throw new InvalidInputException("sampleTime", "is so long that the sampled plant overflows");
    }
    return of(Matrices.block(held, 0, 0, n, n), Matrices.block(held, 0, n, n, m));
  }

  /** Samples dx/dt = Ax + Bu with a zero-order hold. The disturbance acts on the sampled state. */
  public static LinearSystem sampled(DMatrix a, DMatrix b, double sampleTime) {
    return sampled(Matrices.rows(a), Matrices.rows(b), sampleTime);
  }

  /**
   * Samples dx/dt = Ax + Bu + c with a zero-order hold, which also gives the offset of a sample.
   */
  public static LinearSystem sampled(
      double[][] a, double[][] b, double[] offset, double sampleTime) {
    LinearSystem plain = sampled(a, b, sampleTime);
    Checks.finite("offset", offset, a.length);
    double[][] asInput = Matrices.transpose(new double[][] {offset});
    return plain.withOffset(Matrices.transpose(sampled(a, asInput, sampleTime).b())[0]);
  }

  /**
   * Returns this plant with the offset c, which is added at every step: gravity, or ambient heat.
   */
  public LinearSystem withOffset(double... offset) {
    Checks.finite("offset", offset, stateCount());
    return new LinearSystem(
        plant.about(plant.operatingState(), plant.operatingInput(), offset.clone()),
        true,
        hasOperatingPoint);
  }

  /**
   * Returns this plant with an operating point, so that A and B act on x - state and u - input.
   * Limits, starts, references and results stay in x and u.
   */
  public LinearSystem withOperatingPoint(double[] state, double[] input) {
    Checks.finite("operatingState", state, stateCount());
    Checks.finite("operatingInput", input, inputCount());
    return new LinearSystem(
        plant.about(state.clone(), input.clone(), plant.offset()), hasOffset, true);
  }

  /**
   * Returns this plant with inputs that act some steps after the controller returns them. Plans
   * then begin that many steps ahead, and the limits hold for the true state.
   */
  public LinearSystem withInputDelay(int steps) {
    return with(
        plant.driven(Checks.inRange("inputDelay", steps, 0, LONGEST_DELAY), plant.measured()));
  }

  /**
   * Returns this plant with a disturbance d that is {@linkplain TubeMpc#setMeasuredDisturbance
   * measured} and fed forward. It may jump anywhere in its range at any step.
   *
   * @param e the discrete-time E; that of a continuous plant is {@code sampled(a, e, time).b()}
   */
  public LinearSystem withMeasuredDisturbance(double[][] e, ConvexSet range) {
    double[][] effect = Checks.matrix("E", e);
    Checks.count("E", "rows", effect.length, stateCount());
    ConvexSets.requireCompact("range", range, effect[0].length);
    return with(plant.driven(plant.delay(), MeasuredDisturbance.of(effect, range)));
  }

  /**
   * Returns this plant with a disturbance d that is {@linkplain Controller#setForecast announced
   * ahead}. It starts at 0, and needs no range. E times the error acts like a part of w.
   *
   * @param e the discrete-time E
   * @param error the set that holds the true d less its forecast
   */
  public LinearSystem withForecast(double[][] e, ConvexSet error) {
    double[][] effect = Checks.matrix("E", e);
    Checks.count("E", "rows", effect.length, stateCount());
    ConvexSets.requireCompact("forecastError", error, effect[0].length);
    return with(plant.driven(plant.delay(), MeasuredDisturbance.forecast(effect, error)));
  }

  /**
   * Returns this plant as the nominal one among some extreme models. The true plant may be any
   * convex combination of those, and another at every step. A model that was given no offset,
   * operating point or E has this plant's. The delay and the labels are always this plant's.
   *
   * @param models at most 256, or none for an exact model
   */
  public LinearSystem withModels(List<LinearSystem> models) {
    if (models.size() > MOST_MODELS) {
      throw new InvalidInputException(
          "models",
          "has "
              + models.size()
              + " models, but may have at most "
              + MOST_MODELS
              + ". List only the extreme ones, and add small errors to W");
    }
    for (int i = 0; i < models.size(); i++) {
      LinearSystem model = models.get(i);
      Checks.count("models", "states in model " + (i + 1), model.stateCount(), stateCount());
      Checks.count("models", "inputs in model " + (i + 1), model.inputCount(), inputCount());
      if (!model.plant.models().isEmpty()) {
        throw new InvalidInputException("models", "model " + (i + 1) + " has models of its own");
      }
    }
    return with(
        plant.withModels(
            models.stream()
                .map(
                    each ->
                        new ModelSet.Extreme(each.plant, each.hasOffset, each.hasOperatingPoint))
                .toList()));
  }

  /**
   * Returns the plant at the middle of some ranges of parameters, {@linkplain #withModels with the
   * models} at their corners. Only mixtures of those are covered. That is every plant in the ranges
   * if its discrete-time matrices are affine in each parameter, so take 1/m for a mass m. Sampling
   * bends them a little, which W must cover.
   *
   * @param ranges at most 8 of which have any width
   */
  public static LinearSystem overRanges(Box ranges, Function<double[], LinearSystem> plantAt) {
    ConvexSets.requireCompact("ranges", ranges, ranges.dimension());
    int[] varying =
        IntStream.range(0, ranges.dimension())
            .filter(j -> ranges.lower(j) < ranges.upper(j))
            .toArray();
    if (varying.length > MOST_PARAMETERS) {
      throw new InvalidInputException(
          "ranges",
          "has "
              + varying.length
              + " parameters that vary, but at most "
              + MOST_PARAMETERS
              + " may, since each doubles the number of models");
    }
    List<LinearSystem> corners = new ArrayList<>();
    for (int corner = 0; corner < 1 << varying.length; corner++) {
      double[] parameters = ranges.lower();
      for (int k = 0; k < varying.length; k++) {
        if ((corner >> k & 1) == 1) {
          parameters[varying[k]] = ranges.upper(varying[k]);
        }
      }
      corners.add(new LinearSystem(plantAt.apply(parameters).plant));
    }
    return plantAt
        .apply(Vectors.scaled(0.5, Vectors.plus(ranges.lower(), ranges.upper())))
        .withModels(corners);
  }

  /** Returns this plant with names for its states, which messages then use in place of x1, x2. */
  public LinearSystem withStateLabels(List<String> labels) {
    return with(plant.labelled(checked("stateLabels", labels, stateCount()), inputLabels()));
  }

  /** Returns this plant with names for its inputs, which messages then use in place of u1, u2. */
  public LinearSystem withInputLabels(List<String> labels) {
    return with(plant.labelled(stateLabels(), checked("inputLabels", labels, inputCount())));
  }

  static List<String> checked(String subject, List<String> labels, int count) {
    Checks.count(subject, "names", labels.size(), count);
    if (labels.stream().anyMatch(String::isBlank) || Set.copyOf(labels).size() < count) {
      throw new InvalidInputException(
          subject, "the names must differ from each other, and none may be blank");
    }
    return List.copyOf(labels);
  }

  Plant plant() {
    return plant;
  }

  /** Returns the discrete-time A. */
  public double[][] a() {
    return Matrices.copy(plant.a());
  }

  /** Returns the discrete-time B. */
  public double[][] b() {
    return Matrices.copy(plant.b());
  }

  /** Returns the discrete-time c. */
  public double[] offset() {
    return plant.offset().clone();
  }

  /** Returns the steps from when an input is returned until it acts. */
  public int inputDelay() {
    return plant.delay();
  }

  /** Returns the discrete-time E, if a disturbance is measured. */
  public Optional<double[][]> e() {
    return Optional.ofNullable(plant.measured()).map(measured -> Matrices.copy(measured.effect()));
  }

  /** Returns the range of that disturbance, unless it is announced ahead. */
  public Optional<ConvexSet> measuredRange() {
    return Optional.ofNullable(plant.measured())
        .filter(any -> !plant.hasForecast())
        .map(MeasuredDisturbance::range);
  }

  /** Returns the set of that disturbance less its forecast, if it is announced ahead. */
  public Optional<ConvexSet> forecastError() {
    return Optional.ofNullable(plant.measured()).map(MeasuredDisturbance::forecastError);
  }

  /** Returns the centre of that range, which counts as d until one is measured. It may be empty. */
  public double[] measuredCenter() {
    return plant.measuredCenter().clone();
  }

  /**
   * Returns the {@linkplain #withModels extreme models}, each with all that it takes from this
   * plant.
   */
  public List<LinearSystem> models() {
    return plant.models().plants(plant).stream().map(LinearSystem::new).toList();
  }

  /** Returns x0. */
  public double[] operatingState() {
    return plant.operatingState().clone();
  }

  /** Returns u0. */
  public double[] operatingInput() {
    return plant.operatingInput().clone();
  }

  /** Returns the length of x. */
  public int stateCount() {
    return plant.states();
  }

  /** Returns the length of u. */
  public int inputCount() {
    return plant.inputs();
  }

  /** Returns the names of the states. */
  public List<String> stateLabels() {
    return plant.stateLabels();
  }

  /** Returns the names of the inputs. */
  public List<String> inputLabels() {
    return plant.inputLabels();
  }

  /**
   * Computes the next state without w, from the input that acts now. Any measured disturbance is at
   * the centre of its range. Allocates nothing.
   *
   * @param next written to; must be another array than the state and the input
   */
  public void predict(double[] state, double[] input, double[] next) {
    predict(state, input, plant.measuredCenter(), next);
  }

  /**
   * As {@link #predict(double[], double[], double[])}, with a value of the measured disturbance.
   */
  public void predict(double[] state, double[] input, double[] measured, double[] next) {
    Checks.count("measured", "entries", measured.length, plant.measuredCenter().length);
    Checks.count("state", "entries", state.length, stateCount());
    Checks.count("input", "entries", input.length, inputCount());
    Checks.count("next", "entries", next.length, stateCount());
    if (next == state || next == input || next == measured) {
      throw new InvalidInputException("next", "must be another array than the state and the input");
    }
    plant.predict(state, input, measured, next);
  }

  @Override
  public String toString() {
    return "LinearSystem with A = " + Text.matrix(plant.a()) + " and B = " + Text.matrix(plant.b());
  }
}
