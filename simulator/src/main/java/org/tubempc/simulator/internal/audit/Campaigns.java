package org.tubempc.simulator.internal.audit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/**
 * Picks a limit and a step ahead, and until then pushes as the worst case for that limit at that
 * step does. That needs no faces, so it serves growing tubes and delayed inputs.
 */
final class Campaigns implements Adversary {
  private static final int LONGEST = 48;

  /**
   * A limit on (x, u), or on the change of u, with its place among those of its kind. One on the
   * measurement counts as mixed, and has a row on the noise.
   */
  @SuppressWarnings("ArrayRecordComponent") // Private, and never compared.
  private record Aim(
      double[] onState,
      double[] onInput,
      double[] onNoise,
      double bound,
      LimitKind kind,
      int place) {
    boolean onRate() {
      return kind == LimitKind.INPUT_RATE;
    }
  }

  private final Outlook outlook;
  private final RandomGenerator random;
  private final List<Aim> aims = new ArrayList<>();

  /** The directions for w, each followed by that for v. The last is for the next step. */
  private final List<double[]> pushes = new ArrayList<>();

  private @Nullable TubeDesign loaded;
  private double[][] a = new double[0][];
  private double[][] loop = a;
  private double[][] gain = a;
  private double[][] c = a;
  private double[][] observerGain = a;
  private int delay;

  /** The direction for v at the step that the campaign aims at. */
  private double[] lastNoise = {};

  Campaigns(Outlook outlook, RandomGenerator random) {
    this.outlook = outlook;
    this.random = random;
  }

  @Override
  public void start() {
    pushes.clear();
  }

  @Override
  public void findHarm(
      TubeDesign design, double[] undisturbed, double[] input, ConvexSet set, double[] harmful) {
    if (design != loaded) {
      load(design);
    }
    if (pushes.isEmpty() && !aims.isEmpty()) {
      plan(
          random.nextBoolean()
              ? nearest(undisturbed, input)
              : aims.get(random.nextInt(aims.size())));
    }
    if (!pushes.isEmpty()) {
      Vectors.copy(pushes.remove(pushes.size() - 1), harmful.length, harmful);
    }
  }

  @Override
  public void findHarmfulNoise(
      TubeDesign design, double[] next, double[] input, ConvexSet set, double[] harmful) {
    if (!pushes.isEmpty()) {
      System.arraycopy(pushes.get(pushes.size() - 1), next.length, harmful, 0, harmful.length);
    } else if (Vectors.maxAbs(lastNoise) > 0) {
      Vectors.copy(lastNoise, harmful);
    }
  }

  private void load(TubeDesign design) {
    loaded = design;
    LinearSystem system = design.system();
    int n = system.stateCount();
    int m = system.inputCount();
    delay = system.inputDelay();
    a = system.a();
    gain = Matrices.block(design.gain(), 0, 0, m, n);
    loop = Matrices.plus(a, Matrices.times(system.b(), gain));
    c = design.measuredOutput().orElse(new double[0][]);
    observerGain = design.observerGain().orElse(c);
    aims.clear();
    for (LimitKind kind : LimitKind.values()) {
      Polytope set =
          design.limits().get(kind).map(Polyhedron::toPolytope).orElse(Polytope.wholeSpace(1));
      double[][] normals = set.normals();
      for (int i = 0; i < normals.length; i++) {
        double[] row = new double[n + m];
        System.arraycopy(
            normals[i],
            0,
            row,
            kind == LimitKind.INPUT || kind == LimitKind.INPUT_RATE ? n : 0,
            set.dimension());
        aims.add(
            new Aim(
                Arrays.copyOf(row, n),
                Arrays.copyOfRange(row, n, n + m),
                new double[c.length],
                set.offset(i),
                kind,
                i));
      }
    }
    Polytope output =
        design.limits().output().map(Polyhedron::toPolytope).orElse(Polytope.wholeSpace(1));
    double[][] onOutput = output.normals();
    for (int i = 0; i < onOutput.length; i++) {
      double[] f = onOutput[i];
      aims.add(
          new Aim(Matrices.times(f, c), new double[m], f, output.offset(i), LimitKind.MIXED, i));
    }
  }

  private Aim nearest(double[] state, double[] input) {
    return Collections.max(
        aims,
        Comparator.comparingDouble(
            aim -> {
              double value =
                  aim.onRate()
                      ? 0
                      : Vectors.dot(aim.onState, state) + Vectors.dot(aim.onInput, input);
              double bound = scheduledBound(aim);
              return (value - bound) / (Math.abs(value) + Math.abs(bound) + Double.MIN_NORMAL);
            }));
  }

  private double scheduledBound(Aim aim) {
    int next = outlook.scheduleRow() + 1;
    return switch (aim.kind) {
      case STATE -> outlook.schedule().state().narrow(next, aim.place, aim.onState, aim.bound);
      case INPUT -> outlook.schedule().input().narrow(next, aim.place, aim.onInput, aim.bound);
      case INPUT_RATE, MIXED -> aim.bound;
    };
  }

  /** Lists how a push of each age acts on the limit, the youngest first. */
  private void plan(Aim aim) {
    lastNoise = aim.onNoise;
    double[] onEstimation = aim.onState;
    for (int age = 0; age < delay; age++) {
      pushes.add(Arrays.copyOf(onEstimation, a.length + c.length));
      onEstimation = Matrices.times(onEstimation, a);
    }
    double[] onError = Vectors.plus(aim.onState, Matrices.times(aim.onInput, gain));
    double[] before = new double[a.length];
    for (int age = random.nextInt(1 + random.nextInt(LONGEST)); age >= 0; age--) {
      double[] row = aim.onRate() ? Vectors.minus(onError, before) : onError;
      for (int step = 0; step < delay; step++) {
        row = Matrices.times(row, a);
      }
      if (c.length == 0) {
        pushes.add(row);
      } else {
        double[] onNoise = Matrices.times(Vectors.minus(row, onEstimation), observerGain);
        pushes.add(Vectors.concat(onEstimation, onNoise));
        onEstimation = Vectors.plus(Matrices.times(onEstimation, a), Matrices.times(onNoise, c));
      }
      before = onError;
      onError = Matrices.times(onError, loop);
    }
  }
}
