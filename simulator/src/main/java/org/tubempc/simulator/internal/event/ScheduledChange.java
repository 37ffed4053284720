package org.tubempc.simulator.internal.event;

/** A change, and the step before whose input it happens. */
public record ScheduledChange(int step, Change change) {}
