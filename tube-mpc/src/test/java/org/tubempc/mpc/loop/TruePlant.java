package org.tubempc.mpc.loop;

import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LinearSystem;

/** The state that the controller is judged by, and the inputs that are on their way to it. */
final class TruePlant {
  double[] x;

  /** The measured disturbance, or its forecast, whose error counts as a part of w. */
  double[] d;

  /** The input that was sent last. */
  double[] lastInput;

  private final Deque<double[]> onTheirWay = new ArrayDeque<>();

  /** Makes one input the last one, and all that are on their way. */
  void hold(LinearSystem system, double[] input) {
    lastInput = input;
    onTheirWay.clear();
    onTheirWay.addAll(Collections.nCopies(system.inputDelay(), input));
  }

  /** Returns the input that acts now, if another is being sent. */
  double[] acting(double[] sent) {
    return onTheirWay.isEmpty() ? sent : onTheirWay.peek();
  }

  double[] undisturbedNext(LinearSystem system, double[] sent) {
    double[] next = new double[x.length];
    system.predict(x, acting(sent), d, next);
    return next;
  }

  void move(LinearSystem system, double[] sent, double[] w) {
    x = Vectors.plus(undisturbedNext(system, sent), w);
    onTheirWay.add(sent);
    onTheirWay.remove();
    lastInput = sent;
  }
}
