package org.tubempc.mpc.network;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.MinkowskiSum;

/** One subsystem's design without neighbours, the couplings into it, and those that it acts on. */
record Member(String name, TubeDesign alone, List<Coupling> incoming, List<String> influenced) {
  /** Returns the settings for this subsystem when it is connected to the given ones. */
  TubeMpcBuilder builderAmong(Predicate<String> connected) {
    List<Coupling> acting =
        incoming.stream().filter(coupling -> connected.test(coupling.from())).toList();
    // W_i = its own W + the sum of A_ij X_j
    List<ConvexSet> terms = new ArrayList<>(List.of(alone.disturbance()));
    acting.forEach(coupling -> terms.add(coupling.influence));
    List<LinearSystem> models =
        alone.system().models().stream().map(model -> coupled(model, acting)).toList();
    return alone.toBuilder()
        .coupled()
        .system(coupled(alone.system(), acting).withModels(models))
        .disturbance(terms.size() == 1 ? terms.get(0) : MinkowskiSum.of(terms));
  }

  /**
   * Adds what the couplings make of a plant's own state, and of its neighbours' operating points.
   */
  private static LinearSystem coupled(LinearSystem own, List<Coupling> couplings) {
    double[][] a = own.a();
    double[] offset = own.offset();
    for (Coupling coupling : couplings) {
      a = Matrices.plus(a, coupling.own());
      Matrices.multiplyAdd(coupling.own(), own.operatingState(), offset);
      Vectors.addScaled(1, coupling.offset, offset);
    }
    LinearSystem coupled =
        LinearSystem.of(a, own.b())
            .withOperatingPoint(own.operatingState(), own.operatingInput())
            .withOffset(offset)
            .withInputDelay(own.inputDelay())
            .withStateLabels(own.stateLabels())
            .withInputLabels(own.inputLabels());
    return own.e()
        .map(
            e ->
                own.forecastError()
                    .map(error -> coupled.withForecast(e, error))
                    .orElseGet(
                        () ->
                            coupled.withMeasuredDisturbance(e, own.measuredRange().orElseThrow())))
        .orElse(coupled);
  }
}
