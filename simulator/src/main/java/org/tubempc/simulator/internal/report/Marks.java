package org.tubempc.simulator.internal.report;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.simulator.internal.audit.Breach;
import org.tubempc.simulator.internal.document.Names;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.run.ClosedLoop;

/**
 * The intervals of steps in which something went wrong or a safety filter stepped in, by what it
 * was. A state counts for the step that measures it.
 */
final class Marks {
  enum Kind {
    BROKEN,
    SOFT,
    OUTSIDE,
    SUBOPTIMAL,
    UNGUARANTEED,
    EXCEEDED,
    UNREACHABLE,
    FILTERED
  }

  /** Of more stretches than this, those that are close together are joined. */
  private static final int MOST_STRETCHES = 400;

  private final Map<Kind, BitSet> intervals = new EnumMap<>(Kind.class);
  private final int stride;

  /** Starts for intervals of so many steps. */
  Marks(int stride) {
    this.stride = stride;
  }

  void record(ClosedLoop loop) {
    int step = loop.index();
    for (Breach breach : loop.breaches()) {
      markIf(true, Kind.BROKEN, step + breach.ahead());
    }
    markIf(loop.brokeSoftLimit(), Kind.SOFT, step + 1);
    markIf(loop.leftTube(), Kind.OUTSIDE, step + 1);
    markIf(loop.status() != ControlStatus.OPTIMAL, Kind.SUBOPTIMAL, step);
    markIf(!loop.guaranteed(), Kind.UNGUARANTEED, step);
    markIf(loop.exceeded(), Kind.EXCEEDED, step);
    markIf(loop.isOutOfReach(), Kind.UNREACHABLE, step);
    markIf(loop.filtered(), Kind.FILTERED, step);
  }

  private void markIf(boolean happened, Kind kind, int step) {
    if (happened) {
      of(kind).set(step / stride);
    }
  }

  private BitSet of(Kind kind) {
    return intervals.computeIfAbsent(kind, absent -> new BitSet());
  }

  void merge(Marks other) {
    other.intervals.forEach((kind, marked) -> of(kind).or(marked));
  }

  /** Returns each stretch of marked steps as its first step, and the one after its last. */
  Json toJson() {
    var json = new Json();
    for (Kind kind : Kind.values()) {
      BitSet marked = of(kind);
      List<List<Long>> stretches = stretches(marked, 0);
      json.put(
          Names.of(kind),
          stretches.size() <= MOST_STRETCHES
              ? stretches
              : stretches(marked, marked.length() / MOST_STRETCHES));
    }
    return json;
  }

  private List<List<Long>> stretches(BitSet marked, int bridgedGap) {
    List<List<Long>> found = new ArrayList<>();
    int from = marked.nextSetBit(0);
    while (from >= 0) {
      int end = marked.nextClearBit(from);
      int next = marked.nextSetBit(end);
      while (next >= 0 && next - end <= bridgedGap) {
        end = marked.nextClearBit(next);
        next = marked.nextSetBit(end);
      }
      found.add(List.of((long) from * stride, (long) end * stride));
      from = next;
    }
    return found;
  }
}
