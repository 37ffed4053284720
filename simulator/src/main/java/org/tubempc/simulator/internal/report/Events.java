package org.tubempc.simulator.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.tubempc.internal.Text;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.document.Names;
import org.tubempc.simulator.internal.event.ChangeOutcome;
import org.tubempc.simulator.internal.event.ScheduledChange;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.run.ClosedLoop;
import org.tubempc.simulator.internal.run.ScenarioResult;

/** The events of one run, and each time that the adaptive policy widened W. */
final class Events {
  /**
   * So many of each outcome are listed, so that accepted events cannot crowd out a rejected one.
   */
  private static final int MOST_LISTED = 200;

  private enum Outcome {
    ACCEPTED,
    REJECTED,
    UNANNOUNCED,
    WIDENED
  }

  private record Entry(int step, String text, Outcome outcome, String reason) {}

  private final List<ConvexSet> scheduledSets;
  private final List<Entry> widenings = new ArrayList<>();

  /** The design that each plant had at its last step. */
  private final Map<String, TubeDesign> designs;

  /** The plants that have seen W exceeded since then. */
  private final Set<String> alarmed = new HashSet<>();

  Events(Map<String, TubeDesign> first, List<ScheduledChange> events) {
    designs = new HashMap<>(first);
    scheduledSets = events.stream().flatMap(event -> event.change().drawnSet().stream()).toList();
  }

  /** Notes a design that takes over after an alarm, with a W which no event gave it. */
  @SuppressWarnings("ReferenceEquality") // A design keeps the set that it was given.
  void record(ClosedLoop loop) {
    TubeDesign design = loop.design();
    TubeDesign before = designs.put(loop.subsystem(), design);
    if (loop.exceeded()) {
      alarmed.add(loop.subsystem());
    }
    if (before == null
        || before == design
        || design.adaptiveMargin().isEmpty()
        || !alarmed.remove(loop.subsystem())
        || scheduledSets.stream().anyMatch(set -> set == design.disturbance())) {
      return;
    }
    Bounds old = Bounds.of(before.disturbance());
    Bounds wider = Bounds.of(design.disturbance());
    if (!Arrays.equals(old.lower(), wider.lower()) || !Arrays.equals(old.upper(), wider.upper())) {
      String text =
          (loop.subsystem().isEmpty() ? "" : loop.subsystem() + ": ")
              + "W widened to "
              + Text.vector(wider.lower())
              + " <= w <= "
              + Text.vector(wider.upper());
      widenings.add(new Entry(loop.index(), text, Outcome.WIDENED, ""));
    }
  }

  /** Says how often W was widened, if it was. */
  Optional<String> widenings() {
    int count = widenings.size();
    return widenings.stream()
        .findFirst()
        .map(first -> (count == 1 ? "once," : count + " times, first") + " at step " + first.step);
  }

  private static Entry entry(ChangeOutcome event) {
    Outcome outcome =
        !event.reason().isEmpty()
            ? Outcome.REJECTED
            : event.event().change().isAnnounced() ? Outcome.ACCEPTED : Outcome.UNANNOUNCED;
    return new Entry(event.step(), event.description(), outcome, event.reason());
  }

  private List<Entry> with(List<ChangeOutcome> events) {
    List<Entry> entries = new ArrayList<>(events.stream().map(Events::entry).toList());
    entries.addAll(widenings);
    entries.sort(Comparator.comparingInt(Entry::step));
    return entries;
  }

  /** Returns the list, and by outcome how many it leaves out and the intervals that have any. */
  Json toJson(ScenarioResult run, int stride) {
    Map<Outcome, Integer> counts = new EnumMap<>(Outcome.class);
    List<Json> listed = new ArrayList<>();
    for (Entry entry : with(run.shownEvents())) {
      if (counts.merge(entry.outcome, 1, Integer::sum) <= MOST_LISTED) {
        listed.add(
            new Json()
                .put("step", entry.step)
                .put("text", Report.shorten(entry.text))
                .put("outcome", Names.of(entry.outcome))
                .put("reason", Report.shorten(entry.reason)));
      }
    }
    var unlisted = new Json();
    var intervals = new Json();
    Map<Outcome, List<Entry>> all =
        with(run.events()).stream().collect(Collectors.groupingBy(Entry::outcome));
    for (Outcome outcome : Outcome.values()) {
      List<Entry> entries = all.getOrDefault(outcome, List.of());
      int shown = Math.min(MOST_LISTED, counts.getOrDefault(outcome, 0));
      unlisted.put(Names.of(outcome), entries.size() - shown);
      intervals.put(
          Names.of(outcome), entries.stream().map(each -> each.step / stride).distinct().toList());
    }
    return new Json().put("events", listed).put("unlisted", unlisted).put("eventMarks", intervals);
  }
}
