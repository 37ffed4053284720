package org.tubempc.mpc.internal.design.limits;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/** What a set of limits acts on. */
public enum Quantity {
  STATE("stateLimits"),
  INPUT("inputLimits"),
  INPUT_RATE("inputRateLimits"),
  MIXED("mixedLimits"),

  /** The {@linkplain MeasuredOutput measurement}, whose rows arrive here as rows on the state. */
  OUTPUT("outputLimits"),
  /** The error of a model in one channel, which that channel's scale must bound. */
  MODEL("models"),
  /** The state, within limits that may give way. */
  SOFT("softLimits");

  private final String subject;

  Quantity(String subject) {
    this.subject = subject;
  }

  /** Returns the names of its coordinates. */
  public List<String> labels(Plant plant) {
    return switch (this) {
      case STATE, OUTPUT, SOFT -> plant.stateLabels();
      case INPUT -> plant.inputLabels();
      case INPUT_RATE -> plant.inputLabels().stream().map(label -> "rate(" + label + ")").toList();
      case MIXED, MODEL ->
          Stream.concat(plant.stateLabels().stream(), plant.inputLabels().stream()).toList();
    };
  }

  /** Returns a row on its coordinates as one on the planned state. */
  double[] onState(Model model, double[] f) {
    double[] row = new double[model.planned()];
    if (this != INPUT && this != INPUT_RATE) {
      System.arraycopy(f, 0, row, 0, model.states());
    } else if (this == INPUT_RATE) {
      System.arraycopy(Vectors.negated(f), 0, row, model.states(), model.inputs());
    }
    return row;
  }

  /** Returns the rest of that row, on the input. */
  double[] onInput(Model model, double[] f) {
    return this == STATE || this == OUTPUT || this == SOFT
        ? new double[model.inputs()]
        : Arrays.copyOfRange(f, f.length - model.inputs(), f.length);
  }

  /** Requires limits on it to have the right dimension, no zero row, and a point in them. */
  public void check(Plant plant, Polyhedron set) {
    if (this != OUTPUT) {
      Checks.count(subject, "dimensions", set.dimension(), labels(plant).size());
    }
    double[][] normals = set.toPolytope().normals();
    for (int i = 0; i < normals.length; i++) {
      if (Vectors.maxAbs(normals[i]) == 0) {
        throw new InvalidInputException(subject, "row " + (i + 1) + " of F is zero");
      }
    }
    if (set instanceof Polytope polytope && polytope.isEmpty()) {
      throw new InvalidInputException(subject, "the set is empty: its rows contradict each other");
    }
  }
}
