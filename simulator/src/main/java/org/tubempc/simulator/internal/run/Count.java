package org.tubempc.simulator.internal.run;

/** What a simulation counts. All but the diverged runs are steps. */
public enum Count {
  VIOLATIONS,
  SOFT_VIOLATIONS,
  TUBE_EXITS,
  UNGUARANTEED_STEPS,
  EXCEEDED_STEPS,
  FALLBACK_STEPS,
  RECOVERING_STEPS,
  UNREACHABLE_STEPS,
  SOFT_LIMITED_STEPS,
  PREPARED_STEPS,
  PILOTED_STEPS,
  FILTERED_STEPS,
  DIVERGED_RUNS
}
