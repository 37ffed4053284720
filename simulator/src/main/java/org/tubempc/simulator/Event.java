package org.tubempc.simulator;

import java.util.Objects;
import java.util.Optional;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Text;
import org.tubempc.mpc.Limits;
import org.tubempc.sets.ConvexSet;

/** A change that takes effect before the input of its step is computed. Immutable. */
public final class Event {
  enum Kind {
    DISTURBANCE,
    TRUE_DISTURBANCE,
    NOISE,
    REFERENCE,
    LIMITS,
    PLUG,
    UNPLUG
  }

  final Kind kind;
  private final int step;
  private final Object value;

  private Event(Kind kind, int step, Object value) {
    this.kind = kind;
    this.step = Checks.inRange("step", step, 0, Integer.MAX_VALUE);
    this.value = Objects.requireNonNull(value);
  }

  /** The disturbance is drawn from another set, which is announced to the controller. */
  public static Event disturbance(int step, ConvexSet set) {
    return new Event(Kind.DISTURBANCE, step, set);
  }

  /** The disturbance is drawn from another set, and the controller is not told. */
  public static Event trueDisturbance(int step, ConvexSet set) {
    return new Event(Kind.TRUE_DISTURBANCE, step, set);
  }

  /** The measurement noise is drawn from another set, which is announced to the controller. */
  public static Event noise(int step, ConvexSet set) {
    return new Event(Kind.NOISE, step, set);
  }

  /** The reference changes. */
  public static Event reference(int step, double... reference) {
    return new Event(Kind.REFERENCE, step, Checks.vector("reference", reference));
  }

  /** All limits are replaced. Violations count against them from when they take over. */
  public static Event limits(int step, Limits limits) {
    return new Event(Kind.LIMITS, step, limits);
  }

  /** A subsystem asks to join its network. */
  public static Event plug(int step, String subsystem) {
    return new Event(Kind.PLUG, step, subsystem);
  }

  /** A subsystem asks to leave its network. */
  public static Event unplug(int step, String subsystem) {
    return new Event(Kind.UNPLUG, step, subsystem);
  }

  /** Returns the step, counted from 0. */
  public int step() {
    return step;
  }

  /** Returns the set of an event that changes a disturbance or the noise. */
  public Optional<ConvexSet> set() {
    return value instanceof ConvexSet set ? Optional.of(set) : Optional.empty();
  }

  /** Returns the subsystem of a request to plug or unplug. */
  public Optional<String> subsystem() {
    return value instanceof String name ? Optional.of(name) : Optional.empty();
  }

  <T> T value(Class<T> type) {
    return type.cast(value);
  }

  /** Returns the change in a few words. */
  @Override
  public String toString() {
    return switch (kind) {
      case DISTURBANCE -> "new disturbance set";
      case TRUE_DISTURBANCE -> "unannounced disturbance set";
      case NOISE -> "new noise set";
      case REFERENCE -> "reference " + Text.vector(value(double[].class));
      case LIMITS -> "new limits";
      case PLUG -> "plug " + value;
      case UNPLUG -> "unplug " + value;
    };
  }
}
