package org.tubempc.rpi;

import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.lp.Bases;
import org.tubempc.internal.rpi.ExactWidth;
import org.tubempc.internal.rpi.Loop;
import org.tubempc.internal.rpi.PlanarSupport;
import org.tubempc.internal.rpi.Template;
import org.tubempc.sets.Polytope;

/** An invariant set with its proof. Whatever is costly is computed when it is asked for. */
final class SolvedSet implements RpiSet {
  private final Loop loop;
  private final double[][] watched;
  private final Template template;
  private final double[] offsets;
  private final Bases policy;
  private final int iterations;
  private volatile @Nullable Polytope polytope;
  private volatile double gap = Double.NaN;

  /** Copies the offsets and the policy. */
  SolvedSet(
      Loop loop,
      double[][] watched,
      Template template,
      double[] offsets,
      Bases policy,
      int iterations) {
    this.loop = loop;
    this.watched = watched;
    this.template = template;
    this.offsets = offsets.clone();
    this.policy = template.snapshot(policy);
    this.iterations = iterations;
  }

  @Override
  public Polytope toPolytope() {
    Polytope built = polytope;
    if (built == null) {
      built = Polytope.of(template.normals().rows(), offsets);
      polytope = built;
    }
    return built;
  }

  @Override
  public double[][] normals() {
    return Matrices.copy(template.normals().rows());
  }

  @Override
  public double[] offsets() {
    return offsets.clone();
  }

  @Override
  public int rowCount() {
    return offsets.length;
  }

  @Override
  public double gap() {
    if (Double.isNaN(gap)) {
      gap =
          ExactWidth.worstGap(
              loop, watched, template.isApproximate() ? this::offsetAlong : this::extentAlong);
    }
    return gap;
  }

  private double extentAlong(double[] direction) {
    double corner =
        dimension() == 2
            ? PlanarSupport.along(template.normals().rows(), offsets, direction)
            : Double.NaN;
    return Double.isNaN(corner) ? support(direction) : corner;
  }

  // The normals begin with every direction that the gap is about, and an LP would take seconds.
  private double offsetAlong(double[] direction) {
    Bases multiple = template.scaledFor(loop).multiples(new double[][] {direction});
    return multiple.isBlank(0) ? support(direction) : multiple.bound(0, offsets);
  }

  @Override
  public boolean isApproximate() {
    return template.isApproximate();
  }

  @Override
  public int iterations() {
    return iterations;
  }

  @Override
  public Certificate certificate() {
    return new FarkasCertificate(loop, template, offsets, policy);
  }

  @Override
  public int dimension() {
    return loop.dimension();
  }

  @Override
  public double support(double[] direction) {
    return toPolytope().support(direction);
  }

  @Override
  public void supportPoint(double[] direction, double[] point) {
    toPolytope().supportPoint(direction, point);
  }

  @Override
  public boolean contains(double[] point, double tolerance) {
    return toPolytope().contains(point, tolerance);
  }

  @Override
  public String toString() {
    return "RpiSet of " + offsets.length + " rows in " + dimension() + " dimensions";
  }
}
