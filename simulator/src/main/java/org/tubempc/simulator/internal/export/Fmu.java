package org.tubempc.simulator.internal.export;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.LocalDateTime;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.text.StringEscapeUtils;
import org.eclipse.collections.impl.list.mutable.primitive.DoubleArrayList;
import org.tubempc.internal.CText;
import org.tubempc.internal.Text;
import org.tubempc.mpc.CSource;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Box;

/** An FMI 2.0 co-simulation unit around the controller. */
final class Fmu {
  private static final String INPUT = "causality=\"input\"";
  private static final String TUNABLE = "causality=\"parameter\" variability=\"tunable\"";
  private static final String FIXED = "causality=\"parameter\" variability=\"fixed\"";
  private static final String OUTPUT =
      "causality=\"output\" variability=\"discrete\" initial=\"exact\"";

  /** The same input gives the same archive. */
  private static final LocalDateTime TIME = LocalDateTime.of(2000, 1, 1, 0, 0);

  private final Subject subject;
  private final Map<String, String> sources;
  private final Map<String, byte[]> entries = new LinkedHashMap<>();
  private final StringJoiner variables = new StringJoiner("\n");
  private final DoubleArrayList starts = new DoubleArrayList();
  private final boolean filtering;
  private final boolean hasBinary;

  Fmu(Subject subject, CSource source) {
    this.subject = subject;
    filtering = subject.design().safetyFilterWeight().isPresent();
    declareVariables();
    String identity = source.files().toString() + variables + subject.sampleTime();
    String guid = "{" + UUID.nameUUIDFromBytes(identity.getBytes(StandardCharsets.UTF_8)) + "}";
    Map<String, String> blanks =
        Map.of(
            "GUID",
            guid,
            "SAMPLE_TIME",
            CText.literal(subject.sampleTime()),
            "START",
            Subject.literals(starts.toArray()));
    sources = new LinkedHashMap<>(source.files());
    for (String template : List.of("ctl_fmi2.h", "ctl_fmu.c", "ctl_fmu_rest.c")) {
      sources.put(CText.named(template, subject.name()), subject.fill(template, blanks));
    }
    entries.put("modelDescription.xml", description(guid).getBytes(StandardCharsets.UTF_8));
    sources.forEach(
        (file, text) -> entries.put("sources/" + file, text.getBytes(StandardCharsets.UTF_8)));
    Optional<byte[]> binary = SharedLibrary.compile(sources);
    binary.ifPresent(
        bytes ->
            entries.put(
                "binaries/"
                    + SharedLibrary.placeInFmu(
                        subject.name(),
                        System.getProperty("os.name"),
                        System.getProperty("os.arch")),
                bytes));
    hasBinary = binary.isPresent();
  }

  /** The order is that of the value references in {@code ctl_fmu.c}. */
  private void declareVariables() {
    TubeDesign design = subject.design();
    LinearSystem system = design.system();
    boolean estimates = design.measuredOutput().isPresent();
    Box bounded = subject.boundedSet().boundingBox();
    if (estimates) {
      declare("y", INPUT, subject.measurementOf(subject.start()), i -> "Measurement");
    } else {
      declare("x", INPUT, subject.start(), system.stateLabels()::get);
    }
    declare(
        "reference",
        INPUT,
        subject.outputAt(system.operatingState(), system.operatingInput()),
        i -> "Reference");
    declare("measured", INPUT, system.measuredCenter(), i -> "Measured disturbance");
    if (subject.isUpdatable()) {
      declare("lower", TUNABLE, bounded.lower(), i -> "Lower bound of the disturbance");
      declare("upper", TUNABLE, bounded.upper(), i -> "Upper bound of the disturbance");
    }
    declare(
        "estimate",
        FIXED,
        estimates ? subject.start() : new double[0],
        i -> "First estimate of " + system.stateLabels().get(i));
    declare(
        "wanted",
        INPUT,
        filtering ? system.operatingInput() : new double[0],
        i -> "Wanted " + system.inputLabels().get(i));
    declare("u", OUTPUT, system.operatingInput(), system.inputLabels()::get);
  }

  private void declare(
      String vector, String role, double[] start, IntFunction<String> description) {
    for (int i = 0; i < start.length; i++) {
      variables.add(
          Text.format(
              """
                  <ScalarVariable name="%s[%d]" valueReference="%d" %s
                      description="%s">
                    <Real start="%s"/>
                  </ScalarVariable>\
              """,
              vector, i + 1, starts.size(), role, attribute(description.apply(i)), start[i]));
      starts.add(start[i]);
    }
  }

  private String description(String guid) {
    // The inputs u are the last real variables, before status, guaranteed, reason and any filtered.
    int firstOutput = starts.size() - subject.design().system().inputCount() + 1;
    int lastOutput = starts.size() + (filtering ? 4 : 3);
    return subject.fill(
        "modelDescription.xml",
        Map.of(
            "TITLE",
            attribute(subject.title()),
            "GUID",
            guid,
            "STEP",
            Double.toString(subject.sampleTime() > 0 ? subject.sampleTime() : 1),
            "VARIABLES",
            variables.toString(),
            "FILTER",
            filtering ? subject.fill("filter.xml", Map.of()) : "",
            "SOURCES",
            sources.keySet().stream()
                .filter(file -> file.endsWith(".c"))
                .map(file -> "      <File name=\"" + file + "\"/>")
                .collect(Collectors.joining("\n")),
            "OUTPUTS",
            unknowns(firstOutput, lastOutput),
            "CALCULATED",
            unknowns(starts.size() + 1, lastOutput)));
  }

  private static String unknowns(int first, int last) {
    return IntStream.rangeClosed(first, last)
        .mapToObj(index -> "      <Unknown index=\"" + index + "\" dependencies=\"\"/>")
        .collect(Collectors.joining("\n"));
  }

  private static String attribute(String text) {
    return StringEscapeUtils.escapeXml10(text.replaceAll("\\s+", " "));
  }

  boolean hasBinary() {
    return hasBinary;
  }

  byte[] archive() {
    var bytes = new ByteArrayOutputStream();
    try (var zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, byte[]> file : entries.entrySet()) {
        var entry = new ZipEntry(file.getKey());
        entry.setTimeLocal(TIME);
        zip.putNextEntry(entry);
        zip.write(file.getValue());
      }
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    return bytes.toByteArray();
  }
}
