package org.tubempc.mpc.loop;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.Optional;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.TubeDesign;

/** The methods that a {@link Loop} needs, which a controller and a subsystem both have. */
interface Controls {
  static Controls of(Object controller) {
    return (Controls)
        Proxy.newProxyInstance(
            Controls.class.getClassLoader(),
            new Class<?>[] {Controls.class},
            (proxy, method, arguments) -> {
              try {
                return controller
                    .getClass()
                    .getMethod(method.getName(), method.getParameterTypes())
                    .invoke(controller, arguments);
              } catch (InvocationTargetException failure) {
                throw failure.getCause();
              }
            });
  }

  ControlStatus step(double[] measurement, double[] input);

  boolean guaranteed();

  boolean disturbanceExceeded();

  Optional<String> reason();

  TubeDesign design();

  void setAppliedInput(double[] input);

  void setMeasuredDisturbance(double[] measured);

  void setEstimate(double[] estimate);

  void setReference(double[] reference);

  void setPreview(double[][] references);
}
