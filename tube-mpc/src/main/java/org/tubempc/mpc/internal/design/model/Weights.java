package org.tubempc.mpc.internal.design.model;

import org.jspecify.annotations.Nullable;

/**
 * The stage cost z'Qz + v'Rv, plus that of the change of v if there is a weight on it. Its arrays
 * are shared, and never changed.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Weights(double[][] q, double[][] r, double @Nullable [][] rate) {}
