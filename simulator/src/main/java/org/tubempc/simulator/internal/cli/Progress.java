package org.tubempc.simulator.internal.cli;

import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;

/** One line on a terminal that shows how long work goes on, and is wiped when it ends. */
final class Progress {
  private static final int WIDTH = 78;
  private static final int UPDATE_MILLIS = 200;

  private Progress() {}

  /** Shows a clock, for work whose size is not known. */
  static <T> T timed(Console console, String task, Supplier<T> work) {
    var clock =
        new ProgressBarBuilder()
            .continuousUpdate()
            .setRenderer(
                (state, width) -> task + ", " + state.getTotalElapsed().toSeconds() + " s");
    return show(console, clock, done -> work.get());
  }

  /** Shows a bar, which the work moves on from any thread. */
  static <T> T counted(Console console, String unit, long total, Function<LongConsumer, T> work) {
    var bar =
        new ProgressBarBuilder()
            .setTaskName(unit)
            .setInitialMax(total)
            .setStyle(ProgressBarStyle.ASCII);
    return show(console, bar, work);
  }

  private static <T> T show(
      Console console, ProgressBarBuilder builder, Function<LongConsumer, T> work) {
    if (!console.terminal()) {
      return work.apply(done -> {});
    }
    // The cursor waits at the start of the line, so that a message overwrites it.
    var line =
        new DelegatingProgressBarConsumer(text -> console.err().append(text + '\r').flush(), WIDTH);
    try (ProgressBar bar =
        builder.setUpdateIntervalMillis(UPDATE_MILLIS).setConsumer(line).build()) {
      return work.apply(bar::stepBy);
    } finally {
      console.err().append(" ".repeat(WIDTH)).append('\r').flush();
    }
  }
}
