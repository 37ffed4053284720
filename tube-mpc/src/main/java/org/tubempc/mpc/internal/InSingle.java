package org.tubempc.mpc.internal;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** The value that one of the {@link Tolerances} has in an export for single precision. */
@Target(ElementType.FIELD)
@Retention(RetentionPolicy.RUNTIME)
public @interface InSingle {
  /** Returns it. */
  double value();
}
