package org.tubempc.simulator.internal.identify;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.simulator.internal.log.LogData;
import org.tubempc.simulator.internal.log.Stretch;

/**
 * Chooses among models of rising order, and among delays, the one that gives the thinnest tube.
 * Each order has three candidates: the subspace estimate, that improved by its simulation error,
 * and the last order's best with one more pole, improved likewise.
 */
public final class ModelSearch {
  /** The highest order that may be asked for. */
  public static final int MOST_STATES = 20;

  private static final int MOST_CHOSEN_STATES = 10;
  private static final int ORDERS_WITHOUT_GAIN = 2;

  /** By what share a further state, and a delay, must thin the tube. */
  private static final double PRICE_OF_STATE = 0.06;

  private static final double PRICE_OF_DELAY = 0.1;

  /** By what share a smaller simulation error may widen the tube. */
  private static final double PRICE_OF_REFINING = 0.2;

  private static final int LONGEST_CHOSEN_DELAY = 50;
  private static final int SEARCH_ROWS = 2_000;
  private static final int FINAL_ROWS = 10_000;

  /** Returns the width of the tube that a model needs to explain some stretches, or infinity. */
  public interface Judge {
    /** Returns that width. */
    double width(Realisation model, List<Stretch> stretches);
  }

  /** A model for the rows that are not held out, and the same refitted to all rows. */
  public record Models(Realisation toJudge, Realisation refitted) {}

  private record Candidate(StateSpace model, Realisation realisation, double score) {}

  private final LogData log;
  private final Innovations innovations;
  private final Judge judge;
  private final int delay;
  private final List<Stretch> stretches;
  private final Signals signals;

  private ModelSearch(
      LogData log, Innovations innovations, IntPredicate fitted, Judge judge, int delay) {
    this.log = log;
    this.innovations = innovations;
    this.judge = judge;
    this.delay = delay;
    stretches = innovations.withoutSuspects(Stretch.keeping(log.stretchesAfter(delay), fitted));
    if (stretches.isEmpty()) {
      throw new InvalidInputException(log.name(), "has no stretch that is longer than the delay");
    }
    signals = new Signals(log, stretches, delay);
  }

  /** Goes on with all rows, in the same units. */
  private ModelSearch(ModelSearch other) {
    log = other.log;
    innovations = other.innovations;
    judge = other.judge;
    delay = other.delay;
    signals = other.signals;
    stretches = innovations.withoutSuspects(log.stretchesAfter(delay));
  }

  /**
   * Returns the best model, which is chosen without the held-out rows.
   *
   * @param fitted the rows that it may see
   * @throws NoSolutionException if no candidate can be controlled
   */
  public static Models find(
      LogData log,
      Innovations innovations,
      IntPredicate fitted,
      OptionalInt order,
      OptionalInt delay,
      Judge judge,
      Consumer<String> progress) {
    var search = new ModelSearch(log, innovations, fitted, judge, delay.orElse(0));
    Candidate best = search.overOrders(order, progress);
    int likely = delay.isPresent() ? 0 : search.likelyDelay(fitted);
    if (likely > 0) {
      var delayed = new ModelSearch(log, innovations, fitted, judge, likely);
      Candidate other = delayed.overOrders(order, progress);
      if (other.score + PRICE_OF_DELAY < best.score) {
        search = delayed;
        best = other;
      }
    }
    if (!Double.isFinite(best.score)) {
      throw new NoSolutionException(
          log.name()
              + ": no model that fits the log can be stabilised by its inputs. Log the plant while they move more");
    }
    progress.accept("refining the model");
    Candidate refined = search.refined(best.model);
    var all = new ModelSearch(search);
    return new Models(refined.realisation, all.inBestState(all.refined(refined.model)));
  }

  private Candidate overOrders(OptionalInt order, Consumer<String> progress) {
    var subspace = new Subspace(new Arx(signals, stretches, Arx.lagsFor(signals, stretches)));
    int p = signals.outputMean.length;
    StateSpace nothing =
        new StateSpace(new double[1][1 + signals.inputs[0].length], new double[p][2]);
    Candidate last = bestOf(Stream.of(subspace.model(1).orElse(nothing)), null);
    Candidate best = last;
    int highest = order.orElse(Math.max(MOST_CHOSEN_STATES, p));
    for (int n = 2; n <= highest; n++) {
      boolean tooMany = 4 * parameters(n) > p * Stretch.rowsIn(stretches);
      if (order.isEmpty() && (tooMany || n > best.model.order() + ORDERS_WITHOUT_GAIN)) {
        break;
      }
      progress.accept("fitting order " + n + (delay > 0 ? " with a delay of " + delay : ""));
      last = bestOf(subspace.model(n).stream(), last.model);
      best = last.score < best.score || !Double.isFinite(best.score) ? last : best;
    }
    return order.isPresent() ? last : best;
  }

  /** Returns how many numbers a model of an order has, apart from the choice of its state. */
  private int parameters(int order) {
    return (order + 1) * signals.outputMean.length + order * signals.inputMean.length;
  }

  private Candidate bestOf(Stream<StateSpace> estimate, @Nullable StateSpace lower) {
    List<StateSpace> estimates = estimate.toList();
    Stream<StateSpace> grown =
        Stream.ofNullable(lower)
            .map(
                model ->
                    model.withPole(
                        Math.min(0.98, Math.pow(Decompositions.spectralRadius(model.a()), 5))));
    Stream<StateSpace> improved =
        Stream.concat(estimates.stream(), grown)
            .map(start -> SimulationError.minimise(signals, stretches, start, SEARCH_ROWS, 2e-3));
    return Stream.concat(improved, estimates.stream())
        .map(model -> judged(model, plain(model)))
        .min(Comparator.comparingDouble(Candidate::score))
        .orElseThrow();
  }

  private Realisation plain(StateSpace model) {
    return Realisation.plain(model, signals, log, delay, innovations.usual());
  }

  /**
   * The score is the logarithm of the width, raised for what the model and its starts can learn by
   * heart.
   */
  private Candidate judged(StateSpace model, Realisation realisation) {
    double values = (double) signals.outputMean.length * Stretch.rowsIn(stretches);
    double price =
        PRICE_OF_STATE * model.order()
            + 4 * (parameters(model.order()) + model.order() * stretches.size()) / values;
    return new Candidate(model, realisation, Math.log(judge.width(realisation, stretches)) + price);
  }

  /** Fits to more rows and more digits, unless that widens the tube. */
  private Candidate refined(StateSpace model) {
    StateSpace moved = SimulationError.minimise(signals, stretches, model, FINAL_ROWS, 1e-4);
    Candidate before = judged(model, plain(model));
    Candidate after = judged(moved, plain(moved));
    return after.score < before.score + PRICE_OF_REFINING ? after : before;
  }

  /** Takes the outputs as states, unless a box W suits the fitted state much better. */
  private Realisation inBestState(Candidate best) {
    return Realisation.onOutputs(best.model, signals, log, delay)
        .filter(other -> judged(best.model, other).score < best.score + PRICE_OF_STATE)
        .orElse(best.realisation);
  }

  /** Returns the longest delay under which an ARX model predicts about as well as under any. */
  private int likelyDelay(IntPredicate fitted) {
    int typical = Stretch.rowsIn(stretches) / stretches.size();
    int longest = Math.min(LONGEST_CHOSEN_DELAY, typical / 10);
    List<Stretch> late =
        innovations.withoutSuspects(Stretch.keeping(log.stretchesAfter(longest), fitted));
    if (longest == 0 || late.isEmpty()) {
      return 0;
    }
    List<Stretch> common = Stretch.sample(late, SEARCH_ROWS, SEARCH_ROWS / 4, signals::movement);
    int lags = Math.min(6, Arx.lagsFor(signals, common));
    double[] loss = new double[longest + 1];
    Arrays.setAll(
        loss,
        steps ->
            Arrays.stream(
                    new Arx(signals.delayed(log.inputs()[0].length, steps, common), common, lags)
                        .deviations())
                .map(Math::log)
                .sum());
    // Half of Schwarz's criterion for the coefficients of one lag.
    int rows = Stretch.rowsIn(common);
    double chance =
        signals.outputMean.length * signals.inputMean.length * Math.log(rows) / (2 * rows);
    double least = Arrays.stream(loss).min().orElseThrow();
    int likely = longest;
    while (loss[likely] > least + chance) {
      likely--;
    }
    return likely;
  }
}
