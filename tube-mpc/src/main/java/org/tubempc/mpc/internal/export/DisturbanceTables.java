package org.tubempc.mpc.internal.export;

import java.util.Arrays;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.mpc.internal.design.tube.ModelEffect;
import org.tubempc.mpc.internal.design.tube.Uncertainty;
import org.tubempc.mpc.internal.tables.Tables;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;

/**
 * Hands the C runtime W and the extreme models. There W is the image of one box. Its first sides
 * are those that an update gives, and the others those of a forecast's error and of the models'.
 */
final class DisturbanceTables {
  private final Plant plant;
  private final Uncertainty uncertainty;
  private final Tables tables;
  private double[][] map;
  private double[] lower = {};
  private double[] upper = {};

  DisturbanceTables(Design design, Tables tables) {
    this.tables = tables;
    plant = design.model().plant();
    uncertainty = design.uncertainty();
    map = new double[plant.states()][0];
  }

  void write() {
    ConvexSet given = uncertainty.given();
    ConvexSet source = given instanceof LinearImage image ? image.set() : given;
    boolean givenByBox =
        source instanceof Box box
            && Double.isFinite(Vectors.maxAbs(Vectors.minus(box.upper(), box.lower())));
    addSource(
        given instanceof LinearImage image ? image.map() : Matrices.identity(plant.states()),
        givenByBox ? source : Box.symmetric(new double[source.dimension()]));
    if (plant.forecastEffect() instanceof LinearImage ofForecast) {
      if (ofForecast.set().dimension() > 1 && !(ofForecast.set() instanceof Box)) {
        throw new InvalidInputException("forecastError", "cannot be exported unless it is a box");
      }
      addSource(ofForecast.map(), ofForecast.set());
    }
    writeModels();
    Box around = uncertainty.disturbance().boundingBox();
    tables.size("DISTURBANCES", source.dimension());
    tables.size("SOURCES", lower.length);
    tables.flag("PLAIN_BOX", uncertainty.disturbance() instanceof Box);
    tables.flag("OTHER_SET", !givenByBox);
    tables.put("plant.map", map);
    tables.put("plant.source_lower", lower);
    tables.put("plant.source_upper", upper);
    tables.put("first_design.disturbance.lower", around.lower());
    tables.put("first_design.disturbance.upper", around.upper());
    tables.put("first_design.disturbance.radius", Vectors.scaled(0.5, Vectors.minus(upper, lower)));
    tables.put("first_design.disturbance.is_box", givenByBox);
    tables.put("first_design.disturbance.box_lower", Arrays.copyOf(lower, source.dimension()));
    tables.put("first_design.disturbance.box_upper", Arrays.copyOf(upper, source.dimension()));
  }

  private void addSource(double[][] columns, ConvexSet set) {
    map = Matrices.beside(map, columns);
    lower = Vectors.concat(lower, set.boundingBox().lower());
    upper = Vectors.concat(upper, set.boundingBox().upper());
  }

  private void writeModels() {
    ModelEffect effect = uncertainty.modelEffect();
    Box around =
        effect == null ? Box.symmetric(new double[plant.states()]) : effect.set().boundingBox();
    Box domain = effect == null ? null : effect.domain();
    if (effect != null) {
      addSource(effect.set().map(), effect.set().set());
    }
    tables.size("MODELS", plant.models().differences().length);
    tables.flag("FIXED_ERROR", domain != null);
    tables.put("models.difference", plant.models().differences());
    tables.put("models.effect_lower", around.lower());
    tables.put("models.effect_upper", around.upper());
    tables.put("models.of_forecast", plant.models().ofForecastError(plant));
    if (domain != null) {
      tables.put("models.domain_lower", domain.lower());
      tables.put("models.domain_upper", domain.upper());
    }
  }
}
