/** Coupled subsystems that join and leave, each with its own tube controller. */
@NullMarked
package org.tubempc.mpc.network;

import org.jspecify.annotations.NullMarked;
