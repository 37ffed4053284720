package org.tubempc.simulator.internal.export;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.tubempc.internal.Text;
import org.tubempc.mpc.CSource;
import org.tubempc.mpc.Margin;

/** What an export costs in memory, in margins and in time, for its command and its page. */
final class Costs {
  private Costs() {}

  /** Returns a sentence for each. The subject has the design as it was before the export. */
  static List<String> of(Subject subject, CSource source) {
    List<String> sentences = new ArrayList<>();
    sentences.add(
        Text.format(
            "On a Cortex-%s it needs about %s of flash and %s of RAM.",
            subject.isSingle() ? "M4F" : "M7",
            kilobytes(source.flashBytes()),
            kilobytes(source.ramBytes())));
    if (subject.isSingle()) {
      sentences.add(ofRounding(subject.design().margins(), source.design().margins()));
    }
    if (subject.design().hasIterationLimit()) {
      sentences.add(ofTime(source));
    }
    return sentences;
  }

  private static String kilobytes(long bytes) {
    return Text.format(bytes < 100_000 ? "%.1f kB" : "%.0f kB", bytes / 1e3);
  }

  private static String ofRounding(List<Margin> before, List<Margin> after) {
    double[] growth =
        IntStream.range(0, before.size())
            .mapToDouble(i -> after.get(i).roomShare() - before.get(i).roomShare())
            .toArray();
    return IntStream.range(0, growth.length)
        .filter(i -> Double.isFinite(growth[i]) && growth[i] > 0)
        .boxed()
        .max(Comparator.comparingDouble(i -> growth[i]))
        .map(
            i ->
                Text.format(
                    "Rounding in single precision takes at most %.2g %% of a limit's room, at %s.",
                    100 * growth[i], after.get(i).limit()))
        .orElse("Rounding in single precision takes no room from any limit.");
  }

  private static String ofTime(CSource source) {
    OptionalLong plain = source.instructionBound(0);
    if (plain.isEmpty()) {
      return "The iteration limit is too large to bound the instructions of a step.";
    }
    long withPreview = source.instructionBound(Integer.MAX_VALUE).orElseThrow();
    return Text.format("No step takes more than %,d instructions there", plain.getAsLong())
        + (withPreview > plain.getAsLong()
            ? Text.format(", or %,d with a preview.", withPreview)
            : ".");
  }
}
