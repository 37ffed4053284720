package org.tubempc.mpc.internal.export;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.tables.Tables;

/** The C files of one controller, and what they need of a microcontroller. */
public final class CProgram {
  private static final List<String> ALWAYS =
      List.of(
          "ctl.h",
          "ctl_sizes.h",
          "ctl_workspace.h",
          "ctl_tables.h",
          "ctl_private.h",
          "ctl_vectors.h",
          "ctl.c",
          "ctl_sensing.c",
          "ctl_actuation.c",
          "ctl_planner.c",
          "ctl_problem.c",
          "ctl_search.c",
          "ctl_bounds.c",
          "ctl_check.c",
          "ctl_rollout.c",
          "ctl_recovery.c",
          "ctl_qp.c",
          "ctl_factors.c",
          "ctl_design.c");

  /** Measured with GCC at -O2 for a Cortex-M7: the code for one statement, and the stack. */
  private static final double BYTES_PER_STATEMENT = 18.6;

  private static final int STACK_BYTES = 700;
  private static final int STACK_BYTES_PER_ROW = 16;

  private final Map<String, String> files = new LinkedHashMap<>();
  private final CStructs structs;
  private final long statements;
  private final long stack;

  /**
   * Writes the files under the name {@code ctl}, with an estimate for any observer to start from.
   */
  public CProgram(Design design, double[] firstEstimate) {
    var tables = new Tables();
    tables.put("observer.first_estimate", firstEstimate);
    new DesignTables(design, tables).write();
    new PlanningTables(design, tables).write();
    List<String> names = new ArrayList<>(ALWAYS);
    names.addAll(
        tables.has("RIGID") ? List.of("ctl_rigid.c", "ctl_anchor.c") : List.of("ctl_growing.c"));
    if (tables.has("TRACKING")) {
      names.add("ctl_aim.c");
    }
    if (tables.has("PROJECTION")) {
      names.add("ctl_projection.c");
    }
    if (tables.has("TRACKING") || tables.has("PROJECTION")) {
      names.add("ctl_dense.c");
    }
    names.forEach(name -> files.put(name, CTemplate.resolve(name, tables)));
    statements =
        names.stream()
            .filter(name -> name.endsWith(".c"))
            .mapToLong(
                name ->
                    Objects.requireNonNull(files.get(name)).chars().filter(c -> c == ';').count())
            .sum();
    stack =
        STACK_BYTES + (long) STACK_BYTES_PER_ROW * (tables.size("LIMITS") + tables.size("ERRORS"));
    structs = new CStructs(files.get("ctl_workspace.h") + files.get("ctl_tables.h"), tables);
    files.put("ctl_tables.c", CConstants.write(structs, tables));
  }

  /** Returns the text of each file by its name. */
  public Map<String, String> files() {
    return Collections.unmodifiableMap(files);
  }

  /** Returns the size of the constants, and an estimate of that of the code. */
  public long flashBytes() {
    return structs.constants().stream()
            .mapToLong(constant -> structs.bytesOf(constant.type()))
            .sum()
        + Math.round(BYTES_PER_STATEMENT * statements);
  }

  /** Returns the size of the workspace, and an estimate of that of the stack. */
  public long ramBytes() {
    return structs.bytesOf("ctl_workspace") + stack;
  }
}
