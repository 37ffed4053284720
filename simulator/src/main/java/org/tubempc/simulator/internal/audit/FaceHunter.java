package org.tubempc.simulator.internal.audit;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.rpi.SupportTable;
import org.tubempc.sets.ConvexSet;

/**
 * Pushes the error towards the face of a rigid tube that it can come closest to. A chain of normals
 * links each face to the next, so one step of greed follows the long worst case.
 */
final class FaceHunter implements Adversary {
  /** Faces within this share of the closest one may be chosen too, so that runs differ. */
  private static final double SPREAD = 0.02;

  /** The normals as one source of uncertainty sees them, with its supports along them. */
  private static final class Source {
    private final Directions normals;
    private final double[][] along;
    private final SupportTable table;
    private final double[] push;
    private final double[] excess;
    private @Nullable ConvexSet set;

    Source(Directions normals, double[][] map) {
      this.normals = normals;
      along = Matrices.times(normals.rows(), map);
      table = SupportTable.of(along);
      push = new double[along.length];
      excess = new double[along.length];
    }
  }

  private final RigidAudit tube;
  private final RandomGenerator random;
  private final double[] ahead;
  private @Nullable Source disturbance;
  private @Nullable Source noise;

  /** Under output feedback: the error's own matrix, and the design that it was taken from. */
  private double[][] loop = new double[0][];

  private @Nullable TubeDesign looped;

  FaceHunter(RigidAudit tube, RandomGenerator random) {
    this.tube = tube;
    this.random = random;
    ahead = new double[tube.error.dimension()];
  }

  @Override
  public void findHarm(
      TubeDesign design, double[] undisturbed, double[] input, ConvexSet set, double[] harmful) {
    if (disturbance == null || disturbance.normals != tube.normals) {
      disturbance = new Source(tube.normals, tube.error.disturbanceMap());
    }
    hunt(disturbance, tube.error.stacked(undisturbed, input), set, harmful);
  }

  @Override
  public void findHarmfulNoise(
      TubeDesign design, double[] next, double[] input, ConvexSet set, double[] harmful) {
    if (noise == null || noise.normals != tube.normals || hasOtherLoop(design)) {
      double[][] gain = design.observerGain().orElseThrow();
      noise = new Source(tube.normals, tube.error.noiseMap(gain));
      loop = design.toBuilder().gain(design.gain()).observerGain(gain).errorDynamics().a();
    }
    looped = design;
    Matrices.multiply(loop, tube.error.stacked(next, input), ahead);
    hunt(noise, ahead, set, harmful);
  }

  private boolean hasOtherLoop(TubeDesign design) {
    return looped == null
        || (looped != design
            && !(looped.system() == design.system()
                && Arrays.deepEquals(looped.gain(), design.gain())
                && Arrays.deepEquals(
                    looped.observerGain().orElseThrow(), design.observerGain().orElseThrow())));
  }

  private void hunt(Source source, double[] from, ConvexSet set, double[] harmful) {
    if (source.set != set) {
      source.set = set;
      source.table.measure(set, source.push);
    }
    double[] excess = source.excess;
    double[] offsets = tube.offsets;
    tube.normals.excess(from, offsets, excess);
    for (int i = 0; i < excess.length; i++) {
      excess[i] = offsets[i] == 0 ? -1 : (excess[i] + source.push[i]) / Math.abs(offsets[i]);
    }
    int face = Math.max(0, Vectors.largestAbove(Double.NEGATIVE_INFINITY, excess, excess.length));
    double close = excess[face] - SPREAD;
    for (int i = 0, candidates = 0; i < excess.length; i++) {
      if (excess[i] >= close && random.nextInt(++candidates) == 0) {
        face = i;
      }
    }
    Vectors.copy(source.along[face], harmful);
  }
}
