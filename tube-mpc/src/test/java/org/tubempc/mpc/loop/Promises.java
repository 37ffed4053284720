package org.tubempc.mpc.loop;

import java.util.Optional;
import java.util.function.Supplier;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.Controller;

/** What the manual promises of the next step, given all that has happened to the loop. */
final class Promises {
  /** Whether the model, W and noise that were last announced have been accepted. */
  boolean accepted = true;

  private final boolean observed;
  private boolean guaranteeOwed;
  private boolean planOwed;
  private boolean alarmExcused;

  /** Whether an outlier may have got past the observer. Nothing is promised until it shows. */
  private boolean misled;

  Promises(boolean observed) {
    this.observed = observed;
  }

  /** Notes that the controller has forgotten its plan, and knows the state as well as at first. */
  void restart() {
    excusePlan();
    alarmExcused = false;
    misled = false;
  }

  /** Notes something after which a plan must still exist, but need not be guaranteed. */
  void excuseGuarantee() {
    guaranteeOwed = false;
  }

  void excusePlan() {
    guaranteeOwed = false;
    planOwed = false;
  }

  /** Notes a w or a v outside its set. */
  void noteOutlier() {
    excusePlan();
    alarmExcused = true;
    misled = observed;
  }

  /** Notes something that the controller is told of, and that spoils its observer's bound. */
  void excuseAlarms() {
    alarmExcused = true;
  }

  boolean isMisled() {
    return misled;
  }

  /** Checks what a step says of itself, and returns whether its guarantee must be true. */
  boolean check(Controller controller, ControlStatus status) {
    boolean guaranteed = controller.guaranteed();
    Optional<String> reason = controller.reason();
    require(
        reason.isPresent() == (!guaranteed || status != ControlStatus.OPTIMAL),
        () -> status + ", guaranteed " + guaranteed + ", has the reason " + reason);
    require(reason.filter(String::isBlank).isEmpty(), () -> "the reason is blank");
    require(guaranteed || !guaranteeOwed, () -> "lost the guarantee: " + reason);
    require(
        status != ControlStatus.RECOVERING || !(planOwed || guaranteed),
        () -> "no plan under the guarantee: " + reason);
    require(!controller.disturbanceExceeded() || alarmExcused, () -> "false alarm: " + reason);

    misled &= !controller.disturbanceExceeded();
    boolean binding = guaranteed && !misled;
    guaranteeOwed = binding;
    planOwed = binding;
    // An observer that has lost its bound, or runs under a rejected model, may raise more alarms.
    alarmExcused = observed && !binding && (alarmExcused || !accepted);
    return binding;
  }

  static void require(boolean holds, Supplier<String> fault) {
    if (!holds) {
      throw new AssertionError(fault.get());
    }
  }
}
