package org.tubempc.mpc.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tubempc.mpc.loop.Promises.require;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.Plants;
import org.tubempc.mpc.Trials;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.network.Network;
import org.tubempc.mpc.network.NetworkBuilder;
import org.tubempc.mpc.network.PlugResult;
import org.tubempc.mpc.network.Subsystem;

/** Networks of the plants of {@link RandomLoopTest}, with plugs and unplugs. */
class RandomNetworkTest {
  private static final int STEPS = 60;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Link(String from, String to, double[][] effect, double[][] own) {}

  @Test
  void allLimitsHoldWhileEverySubsystemIsGuaranteed() {
    Trials trials =
        Trials.run(12, (random, counts) -> new Run(new Dice(random.nextLong(), counts)).run());

    assertThat(trials.share("guaranteed under neighbours")).isGreaterThan(10);
    assertThat(
            List.of(
                "plugged",
                "unplugged",
                "refused",
                "with delay",
                "with output feedback",
                "with forecast",
                "whole schedule",
                "whole prices",
                "new weights"))
        .allMatch(what -> trials.share(what) > 0.1);
  }

  private static final class Run {
    private final Dice dice;
    private final Map<String, Designed> alone = new TreeMap<>();
    private final Map<String, Dice> parts = new TreeMap<>();
    private final Map<String, Loop> loops = new TreeMap<>();
    private final List<Link> links = new ArrayList<>();
    private Network network;

    Run(Dice dice) {
      this.dice = dice;
    }

    void run() {
      List.of("a", "b", "c").forEach(this::drawSubsystem);
      if (alone.size() < 2) {
        return;
      }
      alone.keySet().forEach(from -> alone.keySet().forEach(to -> drawLink(from, to)));
      network = build(true).or(() -> build(false)).orElseThrow();
      alone.forEach(
          (name, designed) ->
              loops.put(name, new Loop(parts.get(name), designed, network.subsystem(name))));
      forEachLoop((name, loop) -> loop.start());
      for (int k = 0; k < STEPS && loops.values().stream().noneMatch(Loop::isLost); k++) {
        boolean first = k == 0;
        forEachLoop((name, loop) -> loop.tables.stir(first));
        if (dice.of("request").nextInt(8) == 0) {
          dice.explaining(this::plugOrUnplug);
        }
        step();
        dice.nextStep();
      }
    }

    private void forEachLoop(BiConsumer<String, Loop> action) {
      loops.forEach((name, loop) -> loop.dice.explaining(() -> action.accept(name, loop)));
    }

    /** Its own W leaves at least half of the room to the neighbours. */
    private void drawSubsystem(String name) {
      Dice part = dice.part(name);
      World exact = World.draw(part, true);
      World world = part.has("models", 0.15) ? exact.withThinModels(part) : exact;
      var tuning = new Tuning(part, world);
      tuning.filtering = part.has("filter", 0.2);
      tuning.adaptiveMargin = null;
      parts.put(name, part);
      Designed.filling(part, world, tuning, 0.5).ifPresent(designed -> alone.put(name, designed));
    }

    /** A neighbour at its limits acts about as hard as W does, and at times much too hard. */
    private void drawLink(String from, String to) {
      Random random = dice.of("link");
      if (from.equals(to) || random.nextInt(3) == 0) {
        return;
      }
      World target = alone.get(to).world();
      int n = target.states();
      double size = (target.disturbance().size() + 1e-4) * (random.nextInt(10) == 0 ? 2 : 0.05);
      double[][] effect = Plants.gaussian(random, n, alone.get(from).world().states());
      double[][] own =
          Matrices.scale(random.nextBoolean() ? 0 : 0.02, Plants.gaussian(random, n, n));
      links.add(new Link(from, to, Matrices.scale(size, effect), own));
      dice.trace("link", from, to, Matrices.scale(size, effect), own);
    }

    private Optional<Network> build(boolean connectSome) {
      NetworkBuilder builder = Network.builder();
      alone.forEach(
          (name, designed) -> {
            if (connectSome && dice.of("connected").nextInt(4) > 0) {
              builder.subsystem(name, designed.design());
            } else {
              builder.unpluggedSubsystem(name, designed.design());
            }
          });
      links.forEach(link -> builder.coupling(link.from, link.to, link.effect, link.own));
      try {
        return Optional.of(builder.build());
      } catch (NoSolutionException tooStrong) {
        return Optional.empty();
      }
    }

    private boolean isConnected(String name) {
      return network.subsystem(name).isConnected();
    }

    /** A request excuses no promise, and one that is refused changes no design. */
    private void plugOrUnplug() {
      List<String> names = List.copyOf(loops.keySet());
      Random random = dice.of("request");
      String name = names.get(random.nextInt(names.size()));
      boolean wasConnected = isConnected(name);
      if (wasConnected && random.nextBoolean()) {
        return;
      }
      Map<String, double[]> states = new HashMap<>();
      loops.forEach((each, loop) -> states.put(each, loop.plant.x));
      List<TubeDesign> before = designs();

      PlugResult result = wasConnected ? network.unplug(name, states) : network.plug(name, states);
      String outcome = !result.accepted() ? "refused" : wasConnected ? "unplugged" : "plugged";
      dice.note(outcome, name, result);
      require(isConnected(name) == (wasConnected != result.accepted()), () -> "after " + result);
      require(result.accepted() || designs().equals(before), () -> "changed though " + result);
    }

    private List<TubeDesign> designs() {
      return network.subsystems().stream().map(Subsystem::design).toList();
    }

    private void step() {
      Map<String, double[]> effects = new HashMap<>();
      Set<String> overwhelmed = new HashSet<>();
      loops.forEach((name, loop) -> effects.put(name, new double[loop.world.states()]));
      for (Link link : links) {
        if (isConnected(link.from) && isConnected(link.to)) {
          Matrices.multiplyAdd(link.effect, loops.get(link.from).plant.x, effects.get(link.to));
          Matrices.multiplyAdd(link.own, loops.get(link.to).plant.x, effects.get(link.to));
          if (!keepsItsLimits(link.from)) {
            overwhelmed.add(link.to);
          }
        }
      }
      forEachLoop((name, loop) -> step(name, loop, effects.get(name), overwhelmed.contains(name)));
    }

    private void step(String name, Loop loop, double[] ofNeighbours, boolean overwhelmed) {
      if (loop.tuning.tracked != null && loop.dice.happens("reference", 0.05)) {
        loop.setReference(loop.dice.of("reference"));
      }
      if (loop.tuning.tracked != null && loop.dice.happens("preview", 0.03)) {
        loop.setPreview(loop.dice.of("preview"));
      }
      if (loop.dice.happens("weights", 0.01)) {
        loop.requestOtherWeights(loop.dice.of("weights"), network.subsystem(name)::updateCost);
      }
      loop.control();
      require(
          !loop.guaranteed || !isConnected(name) || keepsItsLimits(name),
          () -> "guaranteed outside the limits that neighbours rely on");
      if (overwhelmed) {
        loop.promises.noteOutlier();
      } else if (loop.guaranteed) {
        loop.requireGuarantee(ofNeighbours);
        if (Vectors.maxAbs(ofNeighbours) > 0) {
          dice.count("guaranteed under neighbours");
        }
      }
      loop.move(ofNeighbours);
    }

    private boolean keepsItsLimits(String name) {
      return LimitChecks.room(loops.get(name).world.limits(), loops.get(name).plant.x) >= 0;
    }
  }
}
