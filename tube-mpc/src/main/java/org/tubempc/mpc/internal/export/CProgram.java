package org.tubempc.mpc.internal.export;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.tubempc.InvalidInputException;
import org.tubempc.mpc.internal.Precision;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.tables.Tables;

/** The C files of one controller, and what they need of a microcontroller. */
public final class CProgram {
  private static final String ALWAYS =
      """
      ctl.h ctl_sizes.h ctl_tolerances.h ctl_problem.h ctl_verifier.h ctl_workspace.h ctl_tables.h
      ctl_private.h ctl_vectors.h ctl.c ctl_guarantee.c ctl_planner.c ctl_fallback.c
      ctl_problem.c ctl_tightening.c ctl_verifier.c ctl_rollout.c ctl_solver.c ctl_condensed_qp.c
      ctl_row_search.c ctl_face_scan.c ctl_limit_scan.c ctl_violation_scan.c ctl_active_set.c
      ctl_working_set.c ctl_recovery.c ctl_projection.c ctl_input_history.c ctl_design.c
      ctl_schedule.h ctl_look_ahead.c ctl_schedule.c ctl_forecast.c ctl_plan_view.c ctl_filter.c ctl_clipped_lqr.c
      """;

  /**
   * Measured by linking every function with GCC at -O2 for a Cortex-M, in which the precision makes
   * little difference: the plainest code, and what some files and an iteration limit add to it.
   */
  private static final int CODE_BYTES = 27_600;

  private static final Map<String, Integer> MORE_CODE_BYTES =
      Map.of(
          "ctl_rigid.c",
          900,
          "ctl_update.c",
          900,
          "ctl_observer.c",
          1_200,
          "ctl_tracking.c",
          4_500);
  private static final int CODE_BYTES_OF_LIMIT = 1_300;
  private static final int STACK_BYTES = 750;
  private static final int STACK_BYTES_PER_ROW = 16;

  private final Map<String, String> files = new LinkedHashMap<>();
  private final CStructs structs;
  private final WorkBound work;
  private final long stack;

  /**
   * Writes the files under the name {@code ctl}, with an estimate for any observer to start from.
   */
  public CProgram(Design design, double[] firstEstimate, boolean updatable) {
    var tables = new Tables();
    tables.flag("SINGLE", design.model().precision() == Precision.SINGLE);
    tables.flag("UPDATES", updatable);
    tables.put("observer.first_estimate", firstEstimate);
    new DesignTables(design, tables).write();
    new PlanningTables(design, tables).write();
    if (!updatable && tables.size("ADAPTIVE") > 0) {
      throw new InvalidInputException(
          "adaptive", "changes W online, so it cannot go with a fixed disturbance");
    }
    // An observer follows the tube's series at each step, and an update sums it.
    tables.flag("SERIES", updatable || tables.size("OBSERVER") > 0);
    work = new WorkBound(tables);
    work.write();
    List<String> names = new ArrayList<>(List.of(ALWAYS.split("\\s")));
    names.add(tables.size("RIGID") > 0 ? "ctl_rigid.c" : "ctl_growing.c");
    names.add(tables.size("OBSERVER") > 0 ? "ctl_observer.c" : "ctl_monitor.c");
    if (tables.size("MODELS") > 0 && tables.size("OBSERVER") == 0) {
      names.add("ctl_model_monitor.c");
    }
    if (updatable) {
      names.add("ctl_update.c");
    }
    if (tables.size("TRACKING") > 0) {
      names.addAll(List.of("ctl_tracking.c", "ctl_target.c"));
    }
    names.forEach(name -> files.put(name, CTemplate.resolve(name, tables)));
    stack =
        STACK_BYTES + (long) STACK_BYTES_PER_ROW * (tables.size("LIMITS") + tables.size("ERRORS"));
    structs =
        new CStructs(
            names.stream()
                .filter(name -> name.endsWith(".h"))
                .map(files::get)
                .collect(Collectors.joining()),
            tables);
    files.put("ctl_tables.c", CConstants.write(structs, tables));
  }

  /** Returns the text of each file by its name. */
  public Map<String, String> files() {
    return Collections.unmodifiableMap(files);
  }

  /** Returns the size of the constants, and an estimate of that of the code. */
  public long flashBytes() {
    return CODE_BYTES
        + (work.instructions(0) > 0 ? CODE_BYTES_OF_LIMIT : 0)
        + files.keySet().stream().mapToInt(name -> MORE_CODE_BYTES.getOrDefault(name, 0)).sum()
        + structs.constants().stream().mapToLong(table -> structs.bytesOf(table.type())).sum();
  }

  /** Returns the most instructions of a step, or 0 if there is no bound. */
  public long instructionBound(int previewRows) {
    return work.instructions(previewRows);
  }

  /** Returns the size of the workspace, and an estimate of that of the stack. */
  public long ramBytes() {
    return structs.bytesOf("ctl_workspace") + stack;
  }
}
