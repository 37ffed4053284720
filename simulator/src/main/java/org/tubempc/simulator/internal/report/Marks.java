package org.tubempc.simulator.internal.report;

import java.util.BitSet;
import java.util.EnumMap;
import java.util.Map;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.simulator.internal.document.Names;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.run.ClosedLoop;

/** The samples in which some step went wrong, by what went wrong. */
final class Marks {
  private enum Kind {
    BROKEN,
    SOFT,
    OUTSIDE,
    SUBOPTIMAL,
    UNGUARANTEED,
    EXCEEDED,
    UNREACHABLE
  }

  private final Map<Kind, BitSet> samples = new EnumMap<>(Kind.class);

  void record(int sample, ClosedLoop loop) {
    markIf(loop.violated(), Kind.BROKEN, sample);
    markIf(loop.brokeSoftLimit(), Kind.SOFT, sample);
    markIf(loop.leftTube(), Kind.OUTSIDE, sample);
    markIf(loop.status() != ControlStatus.OPTIMAL, Kind.SUBOPTIMAL, sample);
    markIf(!loop.guaranteed(), Kind.UNGUARANTEED, sample);
    markIf(loop.exceeded(), Kind.EXCEEDED, sample);
    markIf(loop.isOutOfReach(), Kind.UNREACHABLE, sample);
  }

  private void markIf(boolean happened, Kind kind, int sample) {
    if (happened) {
      of(kind).set(sample);
    }
  }

  private BitSet of(Kind kind) {
    return samples.computeIfAbsent(kind, absent -> new BitSet());
  }

  void merge(Marks other) {
    other.samples.forEach((kind, marked) -> of(kind).or(marked));
  }

  Json toJson() {
    var json = new Json();
    for (Kind kind : Kind.values()) {
      json.put(Names.of(kind), of(kind).stream().boxed().toList());
    }
    return json;
  }
}
