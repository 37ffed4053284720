package org.tubempc.simulator.internal.audit;

import java.util.random.RandomGenerator;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.ConvexSet;

/** Finds the directions in which the disturbance and the noise do most harm to a plan. */
public interface Adversary {
  /** Returns the one that suits a design. */
  static Adversary of(TubeDesign design, TubeAudit audit, Outlook outlook, RandomGenerator random) {
    return audit instanceof RigidAudit rigid && design.system().inputDelay() == 0
        ? new FaceHunter(rigid, random)
        : new Campaigns(outlook, random);
  }

  /** Forgets the run before. */
  default void start() {}

  /** Writes the direction for w, given the input just returned and where x goes without w. */
  void findHarm(
      TubeDesign design, double[] undisturbed, double[] input, ConvexSet set, double[] harmful);

  /** Writes the direction for the next measurement's noise, once that w has acted. */
  void findHarmfulNoise(
      TubeDesign design, double[] next, double[] input, ConvexSet set, double[] harmful);
}
