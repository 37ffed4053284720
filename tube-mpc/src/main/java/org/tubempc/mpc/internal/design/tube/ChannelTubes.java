package org.tubempc.mpc.internal.design.tube;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.internal.design.model.Channels;
import org.tubempc.mpc.internal.tables.Tables;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;

/**
 * What the models' error takes of each limit. Supports add, so with the scales s it takes T_k s at
 * stage k, where column j of T_k is the growing tube's tightening for one of the {@link Channels}
 * alone. The scales are the last of a plan's coordinates t. Immutable.
 */
public final class ChannelTubes {
  /** Those of a plan without scales. */
  public static final ChannelTubes NONE = new ChannelTubes(new GrowingTube[0]);

  private final GrowingTube[] tubes;

  private ChannelTubes(GrowingTube[] tubes) {
    this.tubes = tubes;
  }

  static ChannelTubes of(GrowingShape shape) {
    Channels channels = shape.error.model().channels();
    var tubes = new GrowingTube[channels.scaleCount()];
    for (int j = 0; j < tubes.length; j++) {
      tubes[j] = new GrowingTube(shape, /* ofChannel= */ true);
      tubes[j].fit(new Uncertainty(segment(channels, j), null), false);
    }
    return new ChannelTubes(tubes);
  }

  /** Returns the errors of one channel if its coordinate is 1. */
  private static ConvexSet segment(Channels channels, int channel) {
    return LinearImage.of(
        Matrices.transpose(new double[][] {channels.columns()[channel]}),
        Box.symmetric(Channels.UNIT));
  }

  /** Returns what one channel, with a value of its coordinate, adds to the state by a stage. */
  public ConvexSet stateError(int channel, double coordinate, int stage) {
    ConvexSet ofUnit = tubes[channel].stateError(stage);
    return LinearImage.of(
        Matrices.scale(coordinate, Matrices.identity(ofUnit.dimension())), ofUnit);
  }

  /** Returns the number of scales. */
  public int count() {
    return tubes.length;
  }

  /** Returns a limit's row of T, which T_k tends to. */
  public double[] margins(int limit) {
    return Arrays.stream(tubes).mapToDouble(tube -> tube.margin(limit)).toArray();
  }

  /** Returns (T - T_k) s for a limit: what the error cannot use of it by stage k. */
  public double unusedMargin(int stage, int limit, double[] coordinates) {
    double unused = 0;
    for (int j = 0, at = coordinates.length - tubes.length; j < tubes.length; j++) {
      unused += tubes[j].unusedMargin(stage, limit, null) * coordinates[at + j];
    }
    return unused;
  }

  /** Turns a limit's row on t from that of the long run into that of a stage. */
  public void toStage(int stage, int limit, double[] row) {
    for (int j = 0, at = row.length - tubes.length; j < tubes.length; j++) {
      row[at + j] -= tubes[j].unusedMargin(stage, limit, null);
    }
  }

  /** Hands the C runtime each channel's series for the limits that bound some outputs above. */
  public void tabulate(int[] upperLimits, Tables tables) {
    tables.size("SCALED_TERMS", tubes.length == 0 ? 0 : tubes[0].series(0).length);
    tables.put(
        "tube.of_scales",
        upperLimits.length * tubes.length,
        k -> tubes[k % tubes.length].series(upperLimits[k / tubes.length]));
  }
}
