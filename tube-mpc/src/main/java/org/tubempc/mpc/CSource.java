package org.tubempc.mpc;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.CText;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Text;
import org.tubempc.mpc.internal.Precision;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.mpc.internal.export.CProgram;

/**
 * A controller as C99 text, with its guarantee and with the online change of W. The code needs no
 * heap, no recursion and no global state that changes. {@code ctl.h}, under the given name, tells
 * how to call it. Immutable.
 */
public final class CSource {
  /** What an export may differ in. */
  public enum Option {
    /**
     * The code uses no {@code double}. Its {@link #design} has margins that also hold the rounding,
     * so the limits hold without any tolerance.
     */
    SINGLE_PRECISION,
    /** W cannot change online, and so the design stays in flash. */
    FIXED_DISTURBANCE
  }

  private final TubeDesign design;
  private final CProgram program;
  private final Map<String, String> files = new LinkedHashMap<>();

  private CSource(TubeDesign design, String name, String title, double[] start, boolean updatable) {
    this.design = design;
    program = CSettings.programFor(design.design, start, updatable);
    CText.requireNoClash(String.join("", program.files().values()), name);
    Map<String, String> blanks =
        Map.of(
            "TITLE", CText.comment(title),
            "SIGNALS", signals(design.design.model().plant()),
            "LIMITS",
                listed("g", design.margins().stream().map(Margin::limit).toList())
                    .collect(Collectors.joining("\n")),
            "LARGEST", design.design.model().precision() == Precision.SINGLE ? "1e12" : "1e100",
            "ESTIMATE", CText.comment(Text.vector(start)));
    program
        .files()
        .forEach(
            (file, text) ->
                files.put(CText.named(file, name), CText.filled(CText.named(text, name), blanks)));
  }

  /**
   * Writes the controller of a design.
   *
   * @param name what every file and every outside name starts with
   * @param title what the header calls the plant
   * @param start the state that an observer, if there is one, starts from
   * @throws InvalidInputException if the name is not one for C, or the design has a setting that
   *     cannot be exported: an automatic horizon, a plug-in back end, or a measured disturbance
   *     whose range has no half-spaces
   */
  public static CSource of(TubeDesign design, String name, String title, double[] start) {
    return of(design, name, title, start, Set.of());
  }

  /**
   * As {@link #of(TubeDesign, String, String, double[])}, with options.
   *
   * @throws NoSolutionException if the plant is too ill-conditioned for single precision
   */
  public static CSource of(
      TubeDesign design, String name, String title, double[] start, Set<Option> options) {

    CText.requireName(name);
    Checks.finite("start", start, design.design.model().states());
    CSettings.requireExportable(design.original, design.hasAutomaticHorizon());
    TubeDesign exported = design;
    if (options.contains(Option.SINGLE_PRECISION)) {
      Settings settings =
          CSettings.inSinglePrecision(
              design.original, design.design, design.gain(), design.observerGain().orElse(null));
      exported = new TubeDesign(settings, CSettings.withRounding(settings, design.design));
    }
    return new CSource(exported, name, title, start, !options.contains(Option.FIXED_DISTURBANCE));
  }

  private static String signals(Plant plant) {
    return Stream.concat(listed("x", plant.stateLabels()), listed("u", plant.inputLabels()))
        .collect(Collectors.joining("\n"));
  }

  private static Stream<String> listed(String vector, List<String> labels) {
    return IntStream.range(0, labels.size())
        .mapToObj(i -> Text.format(" *   %s[%d]  %s", vector, i, CText.comment(labels.get(i))));
  }

  /** Returns the text of each file by its name. They build together, in one folder. */
  public Map<String, String> files() {
    return Collections.unmodifiableMap(files);
  }

  /** Returns about how much flash the code and its constants take on a Cortex-M. */
  public long flashBytes() {
    return program.flashBytes();
  }

  /** Returns about how much RAM one workspace and the stack take. */
  public long ramBytes() {
    return program.ramBytes();
  }

  /**
   * Returns the design that the code follows. In single precision its margins are larger, and it is
   * for reading: a Java controller made from it may refuse a plan that the code takes.
   */
  public TubeDesign design() {
    return design;
  }

  /**
   * Returns the most instructions that any step takes on a Cortex-M with an FPU of the code's
   * precision, if the design has an iteration limit and is not too large to count them.
   *
   * @param previewRows the most rows that a preview will have
   */
  public OptionalLong instructionBound(int previewRows) {
    long bound = program.instructionBound(previewRows);
    return bound > 0 ? OptionalLong.of(bound) : OptionalLong.empty();
  }
}
