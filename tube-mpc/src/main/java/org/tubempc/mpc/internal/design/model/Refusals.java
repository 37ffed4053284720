package org.tubempc.mpc.internal.design.model;

import java.util.Optional;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;

/** Why a plant has no gain, in terms of the matrices and labels that the user gave. */
final class Refusals {
  private static final int MOST_ENTRIES_SHOWN = 16;

  static final String ILL_CONDITIONED =
      "the Riccati equation is too ill-conditioned for double precision. Choose weights and units that are closer together";

  private Refusals() {}

  /** Returns "K = [1 2]", or only the name of a large matrix. */
  static String shown(String name, double[][] matrix) {
    return matrix.length * matrix[0].length > MOST_ENTRIES_SHOWN
        ? name
        : name + " = " + Text.matrix(matrix);
  }

  static String unstabilizable(Plant plant, LockedInputs locked) {
    return Mode.leastSeenUnstable(
            Matrices.transpose(plant.a()), Matrices.transpose(locked.withoutColumns(plant.b())))
        .map(
            mode ->
                Text.format(
                    "the plant cannot be stabilised%s: %s, is on or outside the unit circle, and %s",
                    locked.remark(plant),
                    mode.inWords(plant.stateLabels()),
                    mode.isHidden()
                        ? "no input reaches it"
                        : "the inputs reach it too weakly for double precision"))
        .orElse(ILL_CONDITIONED);
  }

  static String undetectable(Plant plant, double[][] c) {
    return Mode.leastSeenUnstable(plant.a(), c)
        .map(
            mode ->
                Text.format(
                    "the plant is not detectable: %s, is on or outside the unit circle, and the measurement %s",
                    mode.inWords(plant.stateLabels()),
                    mode.isHidden()
                        ? "does not see it"
                        : "sees it too weakly for double precision"))
        .orElse(ILL_CONDITIONED);
  }

  /** Says why the dual equation, with these variances of w, has no stabilising solution. */
  static String undisturbed(Plant plant, double[][] variances) {
    return Mode.leastSeenOnCircle(Matrices.transpose(plant.a()), variances)
        .map(
            mode ->
                Text.format(
                    "the default observer does not converge: beside the noise, W hardly moves %s. Widen W there",
                    mode.inWords(plant.stateLabels())))
        .orElse(ILL_CONDITIONED);
  }

  static String unweighted(Plant plant, Weights weights) {
    Optional<Mode> mode = Mode.leastSeenOnCircle(plant.a(), weights.q());
    if (mode.filter(Mode::isHidden).isEmpty() && !Decompositions.isDefinite(weights.r())) {
      return "with the singular input weight "
          + shown("R", weights.r())
          + " no single stable law is best: some input, or some lasting swing of it, costs nothing and shows in no weighted state. Weigh that input, its rate or more states";
    }
    return mode.map(
            found ->
                Text.format(
                    "the optimal loop is not stable, because %s gives %s weight to a mode on the unit circle: %s. Weigh that too",
                    shown("Q", weights.q()),
                    found.isHidden() ? "no" : "too little",
                    found.inWords(plant.stateLabels())))
        .orElse(ILL_CONDITIONED);
  }
}
