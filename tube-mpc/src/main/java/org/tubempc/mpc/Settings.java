package org.tubempc.mpc;

import org.tubempc.mpc.qp.QpBackend;

/**
 * How a controller runs, as opposed to what its design is.
 *
 * @param adaptiveMargin NaN if the adaptive policy is off
 * @param origin a private copy of the builder, which is never changed
 */
record Settings(
    Anchor anchor,
    int iterationBudget,
    QpBackend backend,
    double adaptiveMargin,
    TubeMpcBuilder origin) {}
