package org.tubempc.mpc.internal.planning;

import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.tightening.Geometry;

/**
 * What a tracking controller is asked for, and what it knows of the pushes that will last. All of
 * it is in the user's units, so that it outlives a model. Only the control thread uses it.
 */
public final class Goal {
  /** The share of its distance by which the estimate of a constant push moves in a step. */
  private static final double FILTER = 0.1;

  /** Grows whenever anything here changes. */
  long version;

  /** The measured disturbance. */
  final double[] load;

  /** The filtered surprise: w, or under output feedback y - C xhat. */
  final double[] drift;

  boolean hasDrift;

  /** The unconstrained best response to the preview: its planned state now, and after this step. */
  final double[] response;

  final double[] nextResponse;

  /** Whether that response has begun, and for how many steps it has run past the last reference. */
  boolean responding;

  int overtime;

  /** Whether the references are a preview whose response has not died out. */
  boolean previewing;

  private double[][] references;
  private int count = 1;
  private int present;

  /** Whether a step has used the present reference, and whether it has left a next response. */
  private boolean used;

  private boolean answered;

  /** Starts with a reference of zeros. */
  public Goal(Geometry geometry) {
    Model model = geometry.model();
    references = new double[1][geometry.steady().output().length];
    load = model.plant().usualLoad().clone();
    drift = new double[geometry.error().surprises()];
    response = new double[model.planned()];
    nextResponse = new double[response.length];
  }

  /** Takes one reference for all steps to come. */
  public void hold(double[] reference) {
    Vectors.copy(reference, references[0]);
    count = 1;
    restart();
    endPreview();
  }

  /** Takes a reference for each of the next steps. Only more rows than ever before take memory. */
  public void preview(double[][] rows) {
    if (rows.length > references.length) {
      references = new double[rows.length][rows[0].length];
    }
    for (int k = 0; k < rows.length; k++) {
      Vectors.copy(rows[k], references[k]);
    }
    count = rows.length;
    previewing = true;
    restart();
  }

  private void restart() {
    present = 0;
    used = false;
    overtime = 0;
    version++;
  }

  private void endPreview() {
    previewing = false;
    responding = false;
    answered = false;
  }

  /** Takes the value of the measured disturbance. */
  public void setLoad(double[] measured) {
    Vectors.copy(measured, load);
    version++;
  }

  /** Takes in a surprise. The estimate starts from the one that the design expects. */
  public void observe(double[] surprise, double[] expected) {
    for (int j = 0; j < drift.length; j++) {
      double known = hasDrift ? drift[j] : expected[j];
      drift[j] = known + FILTER * (surprise[j] - known);
    }
    hasDrift = true;
    version++;
  }

  /** Forgets the constant push. */
  public void forgetDrift() {
    hasDrift = false;
    version++;
  }

  /** Forgets that, and how far the response had come. */
  public void forgetPast() {
    forgetDrift();
    responding = false;
    answered = false;
  }

  /** Notes that the design has changed. */
  public void invalidate() {
    version++;
  }

  /** Moves on to the reference of the step that begins. */
  public void beginStep() {
    if (!previewing) {
      return;
    }
    if (answered) {
      Vectors.copy(nextResponse, response);
      responding = true;
    }
    overtime += used && remaining() == 1 ? 1 : 0;
    present += used && remaining() > 1 ? 1 : 0;
    used = true;
    version++;
  }

  /** Notes that the next response is written, or that it has nothing left to do. */
  void finishStep(boolean diedOut) {
    answered = true;
    if (diedOut) {
      endPreview();
      version++;
    }
  }

  /** Returns how many references there are, the present one included. */
  int remaining() {
    return count - present;
  }

  /** Returns the reference some steps ahead. The array is this object's own. */
  public double[] reference(int ahead) {
    return references[Math.min(count - 1, present + ahead)];
  }

  /** Takes over all that another goal of the same sizes holds. */
  public void copyFrom(Goal other) {
    references = Matrices.copy(other.references);
    count = other.count;
    present = other.present;
    used = other.used;
    previewing = other.previewing;
    // The planned state may have gained or lost the previous input.
    boolean alike = other.response.length == response.length;
    responding = alike && other.responding;
    answered = alike && other.answered;
    overtime = other.overtime;
    hasDrift = other.hasDrift;
    Vectors.copy(other.load, load);
    Vectors.copy(other.drift, drift);
    if (alike) {
      Vectors.copy(other.response, response);
      Vectors.copy(other.nextResponse, nextResponse);
    }
    version++;
  }
}
