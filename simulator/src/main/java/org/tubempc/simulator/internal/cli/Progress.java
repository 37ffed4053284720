package org.tubempc.simulator.internal.cli;

import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.tubempc.internal.Text;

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

  /**
   * Shows a clock, and the stage that the work last named. Long work lists its stages in a file
   * too.
   */
  static <T> T staged(Console console, boolean isLong, Function<Consumer<String>, T> work) {
    if (!console.terminal()) {
      return work.apply(isLong ? console::note : stage -> {});
    }
    var stage = new AtomicReference<>("starting");
    var clock =
        new ProgressBarBuilder()
            .continuousUpdate()
            .setRenderer(
                (state, width) ->
                    Text.format(
                        "%-60s", stage.get() + ", " + state.getTotalElapsed().toSeconds() + " s"));
    return show(console, clock, done -> work.apply(stage::set));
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
