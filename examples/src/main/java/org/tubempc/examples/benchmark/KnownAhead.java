package org.tubempc.examples.benchmark;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.tubempc.mpc.Schedule;
import org.tubempc.mpc.TubeMpc;

/**
 * What the events of a problem file tell its controller at step 0. {@link Replay#checked} fails if
 * the two come to differ.
 */
final class KnownAhead {
  private KnownAhead() {}

  /** Reads the tables once, so that giving them to a controller allocates nothing. */
  static Consumer<TubeMpc> of(String plant) {
    return switch (plant) {
      case "heat-pump" -> heatPump();
      case "lane" -> lane();
      default -> throw new IllegalArgumentException(plant + " has no forecast or schedule");
    };
  }

  private static Consumer<TubeMpc> heatPump() {
    double[] reference = {21};
    double[][] weather = table("heat-pump-weather");
    double[][] prices = table("heat-pump-prices");
    Schedule band = new Schedule().state(table("heat-pump-lower"), table("heat-pump-upper"));
    return controller -> {
      controller.setReference(reference);
      controller.setForecast(weather);
      controller.setPrices(prices);
      controller.setSchedule(band);
    };
  }

  private static Consumer<TubeMpc> lane() {
    double[][] curvature = table("lane-curvature");
    Schedule works = new Schedule().state(table("lane-works"), null);
    return controller -> {
      controller.setForecast(curvature);
      controller.setSchedule(works);
    };
  }

  private static double[][] table(String name) {
    try (Stream<String> lines = Files.lines(Workloads.file(name + ".csv"))) {
      return lines
          .skip(1)
          .map(line -> Stream.of(line.replace("inf", "Infinity").split(",", -1)))
          .map(cells -> cells.mapToDouble(Double::parseDouble).toArray())
          .toArray(double[][]::new);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
