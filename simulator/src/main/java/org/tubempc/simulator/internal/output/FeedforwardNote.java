package org.tubempc.simulator.internal.output;

import java.util.Optional;
import org.tubempc.NoSolutionException;
import org.tubempc.mpc.TubeDesign;

/** Explains a design that has less than the full feed-forward. */
final class FeedforwardNote {
  private FeedforwardNote() {}

  /** Returns why the share is under 1, if it is. That takes a design with the full feed-forward. */
  static Optional<String> reason(TubeDesign design) {
    if (design.feedforwardShare().orElse(1) == 1) {
      return Optional.empty();
    }
    try {
      design.toBuilder().feedforward(1).design();
      return Optional.of("measuredDisturbance.feedforward sets it");
    } catch (NoSolutionException refusal) {
      return Optional.of("the full feed-forward does not fit: " + refusal.getMessage());
    }
  }
}
