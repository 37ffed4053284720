package org.tubempc.mpc.internal.terms;

import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.model.Plant;

/**
 * The references of the next steps, and how far the best response to them has come. All of it is in
 * the user's units, so that it outlives a model. Only the control thread uses it.
 */
public final class ReferenceTrajectory {
  /** Grows whenever anything here changes. */
  long version;

  /** Whether the references are a preview whose response has not died out. */
  boolean previewing;

  /** The planned state of that response at the next input, if the response has begun. */
  final double[] response;

  boolean responding;

  private double[][] references;
  private int count = 1;
  private int present;

  /** For how many steps the last reference has held. */
  private int overtime;

  /** The reference that a user is shown: that of the last step, or one that has been set since. */
  private final double[] shown;

  /** Starts with the output at the operating point as the reference. */
  public ReferenceTrajectory(Structure structure) {
    shown = new double[structure.steady().output().length];
    references = new double[1][shown.length];
    response = new double[structure.model().planned()];
    restart(structure);
  }

  /** Goes back to that reference. */
  public void restart(Structure structure) {
    Plant plant = structure.model().plant();
    for (int i = 0; i < shown.length; i++) {
      double[] row = structure.steady().output()[i];
      shown[i] =
          Vectors.dot(plant.operatingState(), row)
              + Vectors.dot(plant.operatingInput(), 0, row, plant.states(), plant.inputs());
    }
    hold(shown);
  }

  /** Takes one reference for all steps to come. */
  public void hold(double[] reference) {
    Vectors.copy(reference, references[0]);
    begin(1, false);
    responding = false;
  }

  /** Takes a reference for each of the next steps. Only more rows than ever before take memory. */
  public void preview(double[][] rows) {
    if (rows.length > references.length) {
      references = new double[rows.length][shown.length];
    }
    Matrices.place(rows, 0, 0, references);
    begin(rows.length, true);
  }

  private void begin(int rows, boolean isPreview) {
    count = rows;
    present = 0;
    overtime = 0;
    previewing = isPreview;
    Vectors.copy(references[0], shown);
    version++;
  }

  /** Forgets how far the response had come. */
  public void forgetResponse() {
    responding = false;
    version++;
  }

  /** Moves a preview on by a step whose response has been written, and ends one that has faded. */
  void advance(int fading) {
    Vectors.copy(ahead(0), shown);
    previewing = overtime <= fading;
    responding = previewing;
    overtime += remaining() == 1 ? 1 : 0;
    present += remaining() > 1 ? 1 : 0;
    version++;
  }

  /** Returns how many references there are, that of the next input included. */
  int remaining() {
    return count - present;
  }

  /** Returns the reference some steps after the next input. */
  double[] ahead(int steps) {
    return references[Math.min(count - 1, present + steps)];
  }

  /**
   * Returns the reference of the last step, or one that has been set since. The array is its own.
   */
  public double[] shown() {
    return shown;
  }

  /** Takes over all that another trajectory with references of the same length holds. */
  public void copyFrom(ReferenceTrajectory other) {
    references = Matrices.copy(other.references);
    count = other.count;
    present = other.present;
    overtime = other.overtime;
    previewing = other.previewing;
    Vectors.copy(other.shown, shown);
    // The planned state may have gained or lost the previous input.
    responding = other.responding && other.response.length == response.length;
    if (responding) {
      Vectors.copy(other.response, response);
    }
    version++;
  }
}
