package org.tubempc.rpi;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.lp.Bases;
import org.tubempc.internal.lp.ScaledRows;
import org.tubempc.internal.rpi.Loop;
import org.tubempc.internal.rpi.NormalSearch;
import org.tubempc.internal.rpi.PolicyIteration;
import org.tubempc.internal.rpi.Template;
import org.tubempc.internal.sets.Supports;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;

/**
 * The part of an online invariant set that no W changes: the matrix of x+ = Ax + w, the normals P,
 * and the directions that are watched. Immutable and safe to share. Each thread computes sets in a
 * {@link RpiWorkspace} of its own.
 */
public final class RpiDesign {
  private final Loop loop;
  private final Template template;
  private final Bases firstPolicy;

  /** How far each chain of automatic normals had to shrink. */
  private final double[] chainTails;

  /** The size of each state. In the plane only updates need the normals scaled by it. */
  private final double[] scale;

  private final double[][] watched;

  /** For each watched direction the normal that it is a multiple of, if any. */
  private final Bases watchedNormals;

  /** I - A, its inverse, and the supports of the floor. */
  private final double[][] decay;

  private final double[][] steadyGain;
  private final double @Nullable [] floor;

  private RpiDesign(Loop loop, PolicyIteration first, double[] chainTails, double[][] watched) {
    this.chainTails = chainTails;
    this.loop = loop;
    this.watched = watched;
    template = first.template();
    firstPolicy = first.policy();
    ScaledRows scaled = template.scaledFor(loop);
    scale = scaled.scale();
    watchedNormals = scaled.multiples(watched);
    decay = Matrices.minus(Matrices.identity(loop.dimension()), loop.a());
    steadyGain = loop.steadyGain();
    ConvexSet initial = loop.initial();
    floor = initial == null ? null : Supports.along(initial, template.normals());
  }

  private RpiDesign(RpiDesign other, double[][] watched) {
    this.watched = watched;
    loop = other.loop;
    chainTails = other.chainTails;
    template = other.template;
    firstPolicy = other.firstPolicy;
    scale = other.scale;
    watchedNormals = scaled().multiples(watched);
    decay = other.decay;
    steadyGain = other.steadyGain;
    floor = other.floor;
  }

  /** Starts a design for the square matrix A. */
  public static Builder builder(double[][] a) {
    return new Builder(Checks.square("A", a));
  }

  /** Returns a design with the same normals that watches other directions, one a row. */
  public RpiDesign watching(double[][] directions) {
    return new RpiDesign(this, checkedDirections(directions, loop.dimension()));
  }

  static double[][] checkedDirections(double[][] directions, int dimension) {
    return directions.length == 0
        ? new double[0][]
        : Checks.matrix("watch", directions, directions.length, dimension);
  }

  /** Returns a workspace that holds no set yet. */
  public RpiWorkspace newWorkspace() {
    return new RpiWorkspace(this);
  }

  /** Returns P. */
  public double[][] normals() {
    return Matrices.copy(template.normals().rows());
  }

  /** Returns the number of normals. */
  public int rowCount() {
    return template.normals().count();
  }

  /** Returns the table that measures a W along the normals. */
  public SupportTable supportTable() {
    return new SupportTable(template.normals());
  }

  /**
   * Returns for each normal p the one that is nearest to pA^-1, or p itself if none is known. A
   * face of a tube that binds now hands over to that one, which makes this a warm start.
   */
  public int[] predecessors() {
    return template.predecessors();
  }

  Loop loop() {
    return loop;
  }

  Template template() {
    return template;
  }

  Bases firstPolicy() {
    return firstPolicy;
  }

  ScaledRows scaled() {
    return template.scaledBy(scale);
  }

  double[][] watched() {
    return watched;
  }

  Bases watchedNormals() {
    return watchedNormals;
  }

  double @Nullable [] floor() {
    return floor;
  }

  /** Writes the x with x = Ax + w. A second pass removes the rounding error of the inverse. */
  void restingPoint(double[] w, double[] residual, double[] out) {
    Matrices.multiply(steadyGain, w, out);
    for (int i = 0; i < w.length; i++) {
      residual[i] = w[i] - Vectors.dot(decay[i], out);
    }
    Matrices.multiplyAdd(steadyGain, residual, out);
  }

  /** The settings of a design. */
  public static final class Builder {
    private final double[][] a;
    private Normals normals = Normals.automatic();
    private double[][] watched = new double[0][];
    private @Nullable ConvexSet floor;
    private double[] firstTails = {};

    private Builder(double[][] a) {
      this.a = a;
    }

    /** Sets the normals. The default is {@link Normals#automatic()}. */
    public Builder normals(Normals normals) {
      this.normals = Objects.requireNonNull(normals, "normals");
      return this;
    }

    /**
     * Sets directions, one a row, along which the gap counts besides the axes, and along which a
     * workspace reports the set's support.
     */
    public Builder watch(double[][] directions) {
      watched = checkedDirections(directions, a.length);
      return this;
    }

    /** Sets a bounded set that every invariant set must contain, such as that of the first x. */
    public Builder floor(ConvexSet set) {
      ConvexSets.requireCompact("floor", set, a.length);
      floor = set;
      return this;
    }

    /**
     * Lets automatic normals begin with chains that reach as far as those of another design. For a
     * similar A with the same watched directions, that saves most of the search.
     */
    public Builder startingFrom(RpiDesign similar) {
      firstTails = similar.chainTails;
      return this;
    }

    /**
     * Chooses or prepares the normals.
     *
     * @param disturbance the W that automatic normals are chosen for
     * @throws NoSolutionException if A is not stable, or no invariant set has the normals
     */
    public RpiDesign design(ConvexSet disturbance) {
      ConvexSets.requireCompact("disturbance", disturbance, a.length);
      Loop.requireStable(a);
      var loop = new Loop(a, disturbance, floor);
      Directions given = normals.given();
      if (given != null) {
        return new RpiDesign(
            loop, PolicyIteration.start(Template.of(loop, given)), new double[0], watched);
      }
      var search = new NormalSearch(loop, watched, normals.tolerance(), normals.maxRows());
      PolicyIteration solved = search.runFrom(firstTails);
      return new RpiDesign(loop, solved, search.tails(), watched);
    }
  }
}
