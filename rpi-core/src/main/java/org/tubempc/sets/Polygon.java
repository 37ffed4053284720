package org.tubempc.sets;

import org.tubempc.internal.Matrices;

/** The shadow of a set on a plane. It has no vertex if empty, one if a point, two if a segment. */
public final class Polygon {
  private final double[][] vertices;

  Polygon(double[][] vertices) {
    this.vertices = vertices;
  }

  /** Returns the vertices, one a row, counter-clockwise. */
  public double[][] vertices() {
    return Matrices.copy(vertices);
  }

  /** Returns the area. */
  public double area() {
    double twice = 0;
    for (int i = 2; i < vertices.length; i++) {
      twice += Outline.turn(vertices[0], vertices[i - 1], vertices[i]);
    }
    return twice / 2;
  }

  @Override
  public String toString() {
    return "Polygon of " + vertices.length + " vertices";
  }
}
