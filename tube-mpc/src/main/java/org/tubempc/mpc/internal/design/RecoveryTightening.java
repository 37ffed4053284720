package org.tubempc.mpc.internal.design;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.tube.Uncertainty;
import org.tubempc.sets.ConvexSet;

/**
 * The stage-wise tightening of a recovery plan, which starts at the state itself: t - t_k, the part
 * of each margin that the error cannot use by stage k. It is computed on demand.
 */
public final class RecoveryTightening {
  /** Later stages get the full tightening. */
  private static final int MOST_STAGES = 256;

  private final double[][] loop;
  private final double[][] disturbanceMap;
  private final @Nullable ConvexSet measured;
  private final double[][] firstDirection;
  private final double[][] direction;
  private final double[][] unusedMargin;

  /** For each limit, how many stages are worked out. */
  private final int[] known;

  private final double[] scratch;
  private final double[] onState;
  private final double[] middle;
  private @Nullable ConvexSet disturbance;

  /** Creates a workspace. */
  public RecoveryTightening(Structure structure) {
    ErrorModel error = structure.error();
    loop = error.a();
    disturbanceMap = error.disturbanceMap();
    measured = error.othersThanDisturbance(null);
    firstDirection = structure.limits().directionsIn(error);
    direction = Matrices.copy(firstDirection);

    unusedMargin = new double[direction.length][stagesKept(structure)];
    known = new int[direction.length];
    scratch = new double[error.dimension()];
    onState = new double[structure.model().states()];
    middle = new double[onState.length];
  }

  /** Returns how many stages have unused margin: 1 if an estimation error uses it up at once. */
  public static int stagesKept(Structure structure) {
    int stages = structure.settings().horizon().recoveryStages();
    return structure.error().observer() == null ? Math.min(stages, MOST_STAGES) : 1;
  }

  /** Takes the W of a design. */
  public void use(Design design) {
    Uncertainty uncertainty = design.uncertainty();
    for (int i = 0; i < known.length; i++) {
      double width =
          Math.abs(
              design.tube().margin(i)
                  - Vectors.dot(firstDirection[i], design.tightening().errorCenter()));
      if (uncertainty.disturbance() != disturbance || unusedMargin[i][0] != width) {
        unusedMargin[i][0] = width;
        known[i] = 1;
        Vectors.copy(firstDirection[i], direction[i]);
      }
    }
    disturbance = uncertainty.disturbance();
    for (int j = 0; j < middle.length; j++) {
      middle[j] = uncertainty.middle(j);
    }
  }

  /** Returns how much of its margin a limit has left at a stage. */
  public double unusedMargin(int stage, int limit) {
    if (stage >= unusedMargin[limit].length) {
      return 0;
    }
    for (; known[limit] <= stage; known[limit]++) {
      Matrices.multiply(direction[limit], disturbanceMap, onState);
      double growth =
          -Vectors.dot(onState, middle)
              + Objects.requireNonNull(disturbance).support(onState)
              + (measured == null ? 0 : measured.support(direction[limit]));
      unusedMargin[limit][known[limit]] =
          Math.max(0, unusedMargin[limit][known[limit] - 1] - growth);
      Matrices.multiply(direction[limit], loop, scratch);
      Vectors.copy(scratch, direction[limit]);
    }
    return unusedMargin[limit][stage];
  }
}
