package org.tubempc.examples.benchmark;

import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.TubeMpc;

/** Feeds recorded states to a controller, round and round. Each run starts from a reset. */
final class Replay {
  private final double[] input;
  private final Episodes episodes;
  private final TubeMpc controller;
  private int next;

  Replay(Episodes episodes, TubeMpc controller) {
    this.episodes = episodes;
    this.controller = controller;
    input = new double[episodes.design.system().inputCount()];
  }

  /** Replays the design's own controller, once checked to give the recorded inputs. */
  static Replay checked(Episodes episodes) {
    var replay = new Replay(episodes, episodes.design.newController());
    for (double[] recorded : episodes.inputs) {
      if (replay.step() != ControlStatus.OPTIMAL) {
        throw new IllegalStateException(replay.controller.reason().orElseThrow());
      }
      Timed.requireAgreement("the input", recorded, replay.input, 1e-6);
    }
    return replay;
  }

  /** Returns the input that was recorded for the next step. */
  double[] nextRecordedInput() {
    return episodes.inputs.get(next);
  }

  ControlStatus step() {
    if (next % episodes.length == 0) {
      controller.reset();
      episodes.tables.accept(controller);
    }
    ControlStatus status = controller.step(episodes.states.get(next), input);
    next = next + 1 == episodes.states.size() ? 0 : next + 1;
    return status;
  }
}
