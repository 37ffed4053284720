package org.tubempc.simulator.internal.export;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.tubempc.internal.CText;
import org.tubempc.internal.Text;
import org.tubempc.mpc.CSource;
import org.tubempc.simulator.internal.output.ModelsNote;

/** Every file of one export. */
public final class Bundle {
  private final Subject subject;
  private final CSource source;
  private final Map<String, byte[]> files = new LinkedHashMap<>();
  private boolean hasBinary;

  /** Makes the files, and writes none. */
  public Bundle(Subject subject, Set<Wrapper> wrappers) {
    this.subject = subject;
    source = CSource.of(subject.design(), subject.name(), subject.title(), subject.start());
    source.files().forEach((file, text) -> files.put(file, text.getBytes(StandardCharsets.UTF_8)));
    String sources =
        source.files().keySet().stream()
            .filter(file -> file.endsWith(".c"))
            .collect(Collectors.joining(" "));
    Map<String, String> blanks = new HashMap<>(new Recording(subject).blanks());
    blanks.put("SOURCES", sources);
    blanks.put(
        "TITLE",
        subject
            .title()
            .replaceAll("[\\s\\p{Cc}]+", " ")
            .strip()
            .replaceAll("[<>\\[\\]`*_&\\\\]", "\\\\$0"));
    blanks.put("FLASH", kilobytes(source.flashBytes()));
    blanks.put("RAM", kilobytes(source.ramBytes()));
    String start = subject.design().hasIterationLimit() ? "start_prepared.txt" : "start.txt";
    blanks.put("START", subject.fill(start, blanks));
    blanks.put("FIRST_STATE", Subject.literals(subject.start()));
    add("cmake/ctl/", blanks, "CMakeLists.txt");
    add("test/", blanks, "ctl_self_test.h", "ctl_self_test.c", "ctl_recording.c", "ctl_main.c");
    String page = subject.fill("ctl.md", blanks);
    if (!subject.design().system().models().isEmpty()) {
      page += subject.fill("models.md", Map.of("MODELS", ModelsNote.of(subject.design())));
    }
    if (subject.design().safetyFilterWeight().isPresent()) {
      page += subject.fill("filter.md", blanks);
    }
    if (wrappers.contains(Wrapper.MEX)) {
      add("mex/", blanks, "ctl_mex.c", "ctl_mex.m", "ctl_make.m");
      page += subject.fill("mex.md", blanks);
    }
    if (wrappers.contains(Wrapper.FMU)) {
      var unit = new Fmu(subject, source);
      files.put("fmu/" + subject.name() + ".fmu", unit.archive());
      hasBinary = unit.hasBinary();
      page += subject.fill("fmu.md", blanks);
    }
    files.put(subject.name() + ".md", page.getBytes(StandardCharsets.UTF_8));
  }

  private void add(String folder, Map<String, String> blanks, String... templates) {
    for (String template : templates) {
      files.put(
          CText.named(folder + template, subject.name()),
          subject.fill(template, blanks).getBytes(StandardCharsets.UTF_8));
    }
  }

  /** Returns a size in words. */
  public static String kilobytes(long bytes) {
    return Text.format(bytes < 100_000 ? "%.1f kB" : "%.0f kB", bytes / 1e3);
  }

  /** Writes all of the files into a folder, or none. */
  public void writeTo(Path folder) {
    new ExportFolder(folder, subject.name()).replaceWith(files);
  }

  /** Returns the controller's own files. */
  public CSource source() {
    return source;
  }

  /** Returns whether there is an FMU with a binary. */
  public boolean hasBinary() {
    return hasBinary;
  }
}
