package org.tubempc.simulator.internal.output;

import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;
import org.tubempc.simulator.internal.run.Count;
import org.tubempc.simulator.internal.run.Incident;
import org.tubempc.simulator.internal.run.ScenarioResult;

/** The step that a bad verdict names. */
public record Failure(Count kind, Incident incident) {
  /** Returns the first broken limit, or without one the first tube exit or unguaranteed step. */
  public static Optional<Failure> firstOf(ScenarioResult result) {
    return of(result, Count.VIOLATIONS)
        .or(
            () ->
                Stream.of(Count.TUBE_EXITS, Count.UNGUARANTEED_STEPS)
                    .flatMap(kind -> of(result, kind).stream())
                    .min(
                        Comparator.comparingInt((Failure each) -> each.incident.run())
                            .thenComparingInt(each -> each.incident.step())));
  }

  private static Optional<Failure> of(ScenarioResult result, Count kind) {
    return result.first(kind).map(incident -> new Failure(kind, incident));
  }

  /** Returns the verdict. */
  String verdict() {
    String first = ", first " + (incident.subsystem().isEmpty() ? "" : "in ") + incident.place();
    return switch (kind) {
      case VIOLATIONS -> "A limit was broken" + first + ": " + incident.reason().get() + ".";
      case TUBE_EXITS -> "No limit was broken, but the state left its tube" + first + ".";
      default -> "No limit was broken, but the guarantee was lost" + first + ".";
    };
  }
}
