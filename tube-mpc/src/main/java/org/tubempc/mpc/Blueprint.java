package org.tubempc.mpc;

import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.planning.Prediction;
import org.tubempc.mpc.internal.tightening.Design;
import org.tubempc.mpc.internal.tightening.Geometry;

/**
 * All that a controller is made from. Nothing in it is ever changed.
 *
 * @param settings those of the call of the builder that it goes back to
 */
record Blueprint(Settings settings, Design design, Prediction prediction) {
  Geometry geometry() {
    return design.geometry();
  }

  Model model() {
    return geometry().model();
  }
}
