package org.tubempc.mpc.internal.planning;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.ErrorModel;
import org.tubempc.mpc.internal.tightening.Design;
import org.tubempc.mpc.internal.tightening.Geometry;
import org.tubempc.mpc.internal.tube.Uncertainty;
import org.tubempc.sets.ConvexSet;

/**
 * For a plan that starts at the state itself: how much of each margin the error cannot have used up
 * by a stage. It is worked out only for the limits and stages that are asked about.
 */
final class EarlyRoom implements Relief {
  /** Later stages are taken to have none. */
  private static final int MOST_STAGES = 256;

  private final double[][] loop;
  private final double[][] disturbanceMap;
  private final @Nullable ConvexSet load;
  private final double[][] firstDirection;
  private final double[][] direction;
  private final double[][] room;

  /** For each limit, how many stages are worked out. */
  private final int[] known;

  private final double[] scratch;
  private final double[] onState;
  private final double[] middle;
  private @Nullable ConvexSet disturbance;

  EarlyRoom(Geometry geometry, int stages) {
    ErrorModel error = geometry.error();
    loop = error.a();
    disturbanceMap = error.disturbanceMap();
    load = error.othersThanDisturbance(null);
    firstDirection = geometry.limits().directionsIn(error);
    direction = Matrices.copy(firstDirection);

    room = new double[direction.length][stagesKept(geometry, stages)];
    known = new int[direction.length];
    scratch = new double[error.dimension()];
    onState = new double[geometry.model().states()];
    middle = new double[onState.length];
  }

  // An estimate is off from the start, so then only the first input gets its margin back.
  static int stagesKept(Geometry geometry, int stages) {
    return geometry.error().observer() == null ? Math.min(stages, MOST_STAGES) : 1;
  }

  void load(Design design) {
    Uncertainty uncertainty = design.uncertainty();
    for (int i = 0; i < known.length; i++) {
      double width =
          Math.abs(
              design.tube().margin(i)
                  - Vectors.dot(firstDirection[i], design.tightening().errorCenter()));
      if (uncertainty.disturbance() != disturbance || room[i][0] != width) {
        room[i][0] = width;
        known[i] = 1;
        Vectors.copy(firstDirection[i], direction[i]);
      }
    }
    disturbance = uncertainty.disturbance();
    for (int j = 0; j < middle.length; j++) {
      middle[j] = uncertainty.middle(j);
    }
  }

  @Override
  public double at(int stage, int limit) {
    if (stage >= room[limit].length) {
      return 0;
    }
    for (; known[limit] <= stage; known[limit]++) {
      Matrices.multiply(direction[limit], disturbanceMap, onState);
      double push =
          -Vectors.dot(onState, middle)
              + Objects.requireNonNull(disturbance).support(onState)
              + (load == null ? 0 : load.support(direction[limit]));
      room[limit][known[limit]] = Math.max(0, room[limit][known[limit] - 1] - push);
      Matrices.multiply(direction[limit], loop, scratch);
      Vectors.copy(scratch, direction[limit]);
    }
    return room[limit][stage];
  }
}
