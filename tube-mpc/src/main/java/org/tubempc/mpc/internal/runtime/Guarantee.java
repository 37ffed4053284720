package org.tubempc.mpc.internal.runtime;

import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Text;
import org.tubempc.mpc.internal.design.Rejection;
import org.tubempc.mpc.internal.terms.LookAhead;

/** Decides whether a step is guaranteed. This is the only place that does. */
final class Guarantee {
  /**
   * What must hold. They are tested in this order, and the first that fails is the step's reason.
   */
  enum Condition {
    /** A verified plan starts from this state. */
    HAS_PLAN,
    /** The plant, W and noise that were last announced have a design. */
    UPDATE_ACCEPTED,
    /** The design in force holds for all that was last announced. */
    UPDATE_IN_FORCE,
    /** The limits in force have a row for every bound of the schedule. */
    SCHEDULE_SUITS_LIMITS,
    /** The adaptive policy has announced every disturbance that it has seen outside W. */
    DISTURBANCE_SET_WIDENED,
    /** The true state is known: it is measured, or the estimation error is bounded. */
    STATE_BOUNDED,
    /** The measured disturbance is in its range. */
    MEASURED_IN_RANGE,
    /** The limits hold until the inputs on their way have acted. */
    SAFE_DURING_DELAY
  }

  final DelayGuard delay;

  private final HandOver designs;
  private final InputHistory inputs;
  private final Estimator estimator;
  private final AdaptivePolicy adaptive;

  /** What the last step found: the first condition that failed, and the details for its words. */
  private @Nullable Condition failed = Condition.HAS_PLAN;

  private @Nullable Rejection rejection;
  private @Nullable String mismatch;
  private boolean alarm;

  Guarantee(
      HandOver designs,
      InputHistory inputs,
      LookAhead lookAhead,
      Estimator estimator,
      AdaptivePolicy adaptive) {
    this.designs = designs;
    this.inputs = inputs;
    this.estimator = estimator;
    this.adaptive = adaptive;
    delay = new DelayGuard(designs.active().design.structure(), inputs, lookAhead, estimator);
  }

  /** Judges the step that is being taken from a state. */
  void judge(boolean hasPlan, boolean exceeded, double[] state) {
    alarm = exceeded;
    rejection = designs.newest().rejection;
    mismatch = designs.active().planner.schedule.mismatch();
    if (alarm) {
      delay.reset();
    }
    failed = firstFailed(hasPlan, state);
    delay.finishStep(
        failed == null || failed == Condition.SAFE_DURING_DELAY, failed == null, designs.active());
  }

  private @Nullable Condition firstFailed(boolean hasPlan, double[] state) {
    if (!hasPlan) {
      return Condition.HAS_PLAN;
    }
    if (rejection != null) {
      return Condition.UPDATE_ACCEPTED;
    }
    if (!designs.isCovered()) {
      return Condition.UPDATE_IN_FORCE;
    }
    if (mismatch != null) {
      return Condition.SCHEDULE_SUITS_LIMITS;
    }
    if (adaptive.isBehind()) {
      return Condition.DISTURBANCE_SET_WIDENED;
    }
    if (!estimator.isBounded()) {
      return Condition.STATE_BOUNDED;
    }
    if (!inputs.isMeasuredInRange()) {
      return Condition.MEASURED_IN_RANGE;
    }
    return delay.confirms(designs.active(), state) ? null : Condition.SAFE_DURING_DELAY;
  }

  boolean holds() {
    return failed == null;
  }

  boolean sawAlarm() {
    return alarm;
  }

  /** Says why it does not hold, given why the step had no plan if it had none. */
  Optional<String> reason(Supplier<String> whyNoPlan, double[] state) {
    return Optional.ofNullable(failed)
        .map(
            condition ->
                switch (condition) {
                  case HAS_PLAN -> whyNoPlan.get();
                  case UPDATE_ACCEPTED ->
                      "the last update was rejected: " + Objects.requireNonNull(rejection).reason();
                  case UPDATE_IN_FORCE ->
                      "the design for the last update has no plan from this state yet, and the old design does not cover that update";
                  case SCHEDULE_SUITS_LIMITS ->
                      "the schedule was given for other limits: " + mismatch;
                  case DISTURBANCE_SET_WIDENED ->
                      "the adaptive policy has yet to widen W, as another update was under way";
                  case STATE_BOUNDED -> estimator.whyUnbounded();
                  case MEASURED_IN_RANGE ->
                      "the measured disturbance "
                          + Text.vector(inputs.lastMeasured())
                          + " is outside its range";
                  case SAFE_DURING_DELAY -> delay.whyUnconfirmed(state);
                });
  }

  /** Notes that earlier plans no longer say what the inputs on their way will do. */
  void distrustEarlierPlans() {
    delay.distrust();
  }

  void reset() {
    failed = Condition.HAS_PLAN;
    alarm = false;
    delay.reset();
    adaptive.reset();
  }
}
