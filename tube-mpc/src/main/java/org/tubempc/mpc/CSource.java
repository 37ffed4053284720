package org.tubempc.mpc;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.CText;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Text;
import org.tubempc.mpc.internal.design.model.Plant;

/**
 * A controller as C99 text, with its guarantee and with the online change of W. The code needs no
 * heap, no recursion and no global state that changes. {@code ctl.h}, under the given name, tells
 * how to call it. Immutable.
 */
public final class CSource {
  private final Map<String, String> files = new LinkedHashMap<>();
  private final long flashBytes;
  private final long ramBytes;

  private CSource(TubeDesign design, String name, String title, double[] start) {
    var program = CSettings.programFor(design.original, design.design, start);
    CText.requireNoClash(String.join("", program.files().values()), name);
    Map<String, String> blanks =
        Map.of(
            "TITLE", CText.comment(title),
            "SIGNALS", signals(design.design.model().plant()),
            "ESTIMATE", CText.comment(Text.vector(start)));
    program
        .files()
        .forEach(
            (file, text) ->
                files.put(CText.named(file, name), CText.filled(CText.named(text, name), blanks)));
    flashBytes = program.flashBytes();
    ramBytes = program.ramBytes();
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

    CText.requireName(name);
    Checks.finite("start", start, design.design.model().states());
    return new CSource(design, name, title, start);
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

  /** Returns about how much flash the code and its constants take on a Cortex-M7. */
  public long flashBytes() {
    return flashBytes;
  }

  /** Returns about how much RAM one workspace and the stack take. */
  public long ramBytes() {
    return ramBytes;
  }
}
