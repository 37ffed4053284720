package org.tubempc.mpc;

import java.util.stream.Stream;

/** The constants CTL_REASON_ of C, each with the words that Java has for it. */
enum Reason {
  NONE(0, null),
  NO_PLAN(1, null),
  UPDATE_REJECTED(2, "update was rejected"),
  UPDATE_WAITING(3, "has no plan from this state yet"),
  STATE_UNBOUNDED(4, "estimation error has no bound"),
  MEASURED_OUTSIDE(5, "outside its range"),
  UNSAFE_IN_DELAY(6, "already on (their|its) way|not known to be inside"),
  OUT_OF_ITERATIONS(7, "iterations allowed for a step ran out"),
  SOLVER_FAILED(8, "solver");

  private final int code;
  private final String words;

  Reason(int code, String words) {
    this.code = code;
    this.words = words;
  }

  static Reason ofCode(int code) {
    return Stream.of(values()).filter(reason -> reason.code == code).findFirst().orElseThrow();
  }

  /** Returns the first constant that the reason of a controller's last step names. */
  static Reason of(TubeMpc controller) {
    String text = controller.reason().orElse(null);
    if (text == null) {
      return NONE;
    }
    if (controller.recoveryReason().filter(text::contains).isPresent()) {
      return NO_PLAN;
    }
    return Stream.of(values())
        .filter(reason -> reason.words != null && text.matches(".*(" + reason.words + ").*"))
        .findFirst()
        .orElseThrow(() -> new AssertionError("C has no constant for: " + text));
  }
}
