package org.tubempc.mpc.internal.design.tube;

import org.jspecify.annotations.Nullable;
import org.tubempc.lp.LpBackend;
import org.tubempc.rpi.Normals;
import org.tubempc.rpi.RpiBackend;

/**
 * How a rigid tube is found.
 *
 * @param lpBackend if set, it solves the paper's LP for every W
 * @param rpiBackend if set, it supplies the whole set for every W
 */
public record RigidOptions(
    Normals normals, @Nullable LpBackend lpBackend, @Nullable RpiBackend rpiBackend) {}
