package org.tubempc.simulator.internal.export;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.tubempc.internal.CText;
import org.tubempc.mpc.CSource;
import org.tubempc.simulator.internal.output.ModelsNote;

/** Every file of one export. */
public final class Bundle {
  /** What CMake, its generators or the linker take for a word of their own. */
  private static final Set<String> NO_TARGETS =
      Set.of(
          """
          all clean codegen depend help install package package_source preinstall test m
          edit_cache rebuild_cache list_install_components default_target cmake_force
          cmake_check_build_system Makefile ALL_BUILD INSTALL PACKAGE RUN_TESTS ZERO_CHECK CMAKE
          debug general optimized INTERFACE PRIVATE PUBLIC LINK_PRIVATE LINK_PUBLIC
          LINK_INTERFACE_LIBRARIES NOTFOUND
          """
              .split("\\s"));

  private final Subject subject;
  private final CSource source;
  private final Map<String, byte[]> files = new LinkedHashMap<>();
  private final List<String> costs;
  private boolean hasBinary;

  /** Makes the files, and writes none. */
  public Bundle(Subject asked, Set<Wrapper> wrappers) {
    source =
        CSource.of(asked.design(), asked.name(), asked.title(), asked.start(), asked.options());
    subject = asked.of(source.design());
    costs = Costs.of(asked, source);
    source.files().forEach((file, text) -> files.put(file, text.getBytes(StandardCharsets.UTF_8)));
    String sources =
        source.files().keySet().stream()
            .filter(file -> file.endsWith(".c"))
            .collect(Collectors.joining(" "));
    Map<String, String> blanks = new HashMap<>(new Recording(subject, asked.design()).blanks());
    blanks.put("SOURCES", sources);
    blanks.put("TITLE", inMarkdown(subject.title()));
    blanks.put("COSTS", costs.stream().map(Bundle::inMarkdown).collect(Collectors.joining("\n")));
    blanks.put("REAL", subject.isSingle() ? "float" : "double");
    blanks.put("CHANGES", subject.fill(subject.isUpdatable() ? "updates.md" : "fixed.md", blanks));
    blanks.put(
        "TARGET", subject.name() + (NO_TARGETS.contains(subject.name()) ? "_controller" : ""));
    String start = subject.design().hasIterationLimit() ? "start_prepared.txt" : "start.txt";
    blanks.put("START", subject.fill(start, blanks));
    blanks.put("FIRST_STATE", subject.reals(subject.start()));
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

  private static String inMarkdown(String text) {
    return text.replaceAll("[\\s\\p{Cc}]+", " ").strip().replaceAll("[<>\\[\\]`*_&\\\\]", "\\\\$0");
  }

  /** Returns in sentences what the export costs in memory, in margins and in time. */
  public List<String> costs() {
    return costs;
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
