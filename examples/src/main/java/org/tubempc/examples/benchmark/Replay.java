package org.tubempc.examples.benchmark;

import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.TubeMpc;

/** Feeds recorded states to a controller, round and round. Each run starts from a reset. */
final class Replay {
  final double[] input;

  private final Episodes episodes;
  private final TubeMpc controller;
  private int next;

  Replay(Episodes episodes, TubeMpc controller) {
    this.episodes = episodes;
    this.controller = controller;
    input = new double[episodes.design.system().inputCount()];
  }

  ControlStatus step() {
    if (next % episodes.length == 0) {
      controller.reset();
    }
    ControlStatus status = controller.step(episodes.states.get(next), input);
    next = next + 1 == episodes.states.size() ? 0 : next + 1;
    return status;
  }
}
