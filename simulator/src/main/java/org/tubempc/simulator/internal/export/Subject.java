package org.tubempc.simulator.internal.export;

import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.tubempc.internal.CText;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.CSource;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;
import org.tubempc.simulator.internal.output.Resources;

/**
 * What is exported.
 *
 * @param start where the self-test and any observer start; never changed
 * @param sampleTime in seconds, or 0 if it is not known
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Subject(
    TubeDesign design,
    String name,
    String title,
    double[] start,
    double sampleTime,
    Set<CSource.Option> options) {
  /** Returns the same export of another design. */
  Subject of(TubeDesign other) {
    return new Subject(other, name, title, start, sampleTime, options);
  }

  boolean isSingle() {
    return options.contains(CSource.Option.SINGLE_PRECISION);
  }

  /** Returns whether W can change online. */
  boolean isUpdatable() {
    return !options.contains(CSource.Option.FIXED_DISTURBANCE);
  }

  /** Returns the nearest values that {@code ctl_real} holds. */
  double[] rounded(double[] values) {
    return Arrays.stream(values).map(value -> isSingle() ? (float) value : value).toArray();
  }

  /** Lists constants of the type {@code ctl_real}. */
  String reals(double[] values) {
    return isSingle()
        ? Arrays.stream(values)
            .mapToObj(value -> CText.floatLiteral((float) value))
            .collect(Collectors.joining(", "))
        : literals(values);
  }

  /** Returns a template of this package under the name, with its blanks filled in. */
  String fill(String template, Map<String, String> blanks) {
    String text = Resources.text("/org/tubempc/simulator/internal/export/" + template);
    return CText.filled(CText.named(text.replace("\r\n", "\n"), name), blanks);
  }

  /** Returns the set that {@code ctl_update_disturbance} bounds: W, or what a map makes W from. */
  ConvexSet boundedSet() {
    return design.disturbance() instanceof LinearImage image ? image.set() : design.disturbance();
  }

  /** Returns the W that C makes of a box. */
  ConvexSet disturbanceOf(Box box) {
    return design.disturbance() instanceof LinearImage image
        ? LinearImage.of(image.map(), box)
        : box;
  }

  /** Returns the tracked output of a steady state, which is empty for a regulator. */
  double[] outputAt(double[] state, double[] input) {
    double[] output =
        design.trackedOutput().map(c -> Matrices.times(c, state)).orElse(new double[0]);
    design.trackedFeedthrough().ifPresent(d -> Matrices.multiplyAdd(d, input, output));
    return output;
  }

  /** Returns what the controller measures of a state, without noise. */
  double[] measurementOf(double[] state) {
    return design.measuredOutput().map(c -> Matrices.times(c, state)).orElseGet(state::clone);
  }

  static String literals(double[] values) {
    return Arrays.stream(values).mapToObj(CText::literal).collect(Collectors.joining(", "));
  }
}
