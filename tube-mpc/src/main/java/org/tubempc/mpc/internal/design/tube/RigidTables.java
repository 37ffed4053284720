package org.tubempc.mpc.internal.design.tube;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixSparseCSC;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.tables.Tables;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/** Hands a {@link RigidTube} and its certificate to the C runtime. */
final class RigidTables {
  private final RigidTube tube;
  private final RigidShape shape;
  private final ErrorModel error;
  private final double[][] normals;
  private final Tables tables;

  RigidTables(RigidTube tube, Tables tables) {
    this.tube = tube;
    this.tables = tables;
    shape = tube.shape;
    error = shape.error;
    normals = shape.normals();
  }

  void write(Uncertainty fitted) {
    int faces = normals.length;
    tables.flag("RIGID", true);
    tables.size("TERMS", 0);
    tables.size("TAKEN", fitted.noise() == null ? 0 : faces);
    tables.put("faces.normal", normals);
    tables.put("tube.slack", shape.slack);
    tables.put("first_design.face_offset", faces, tube::faceOffset);
    tables.put("first_design.face_width", faces, tube::faceWidth);
    double[][] onDisturbance = Matrices.times(normals, error.disturbanceMap());
    tables.put(
        "tube.first_support", faces, face -> fitted.disturbance().support(onDisturbance[face]));
    tables.put("tube.residual_support", shape.ofMeasured);
    tables.put("first_design.reach", shape.limits.count(), this::reachAlong);
    writeCertificate(fitted);
    ConvexSet noise = fitted.noise();
    if (noise != null) {
      writeObserver(noise);
    }
  }

  private double reachAlong(int limit) {
    return tube.set.watchedBound(
        limit, IntStream.range(0, normals.length).mapToDouble(tube.set::centeredOffset).toArray());
  }

  private void writeCertificate(Uncertainty fitted) {
    DMatrixSparseCSC h = tube.invariantSet(fitted).certificate().h();
    List<SortedMap<Integer, Double>> rows = new ArrayList<>();
    IntStream.range(0, normals.length).forEach(row -> rows.add(new TreeMap<>()));
    h.createCoordinateIterator()
        .forEachRemaining(entry -> rows.get(entry.row).put(entry.col, entry.value));
    IntStream.range(0, ErrorDirections.all(error, shape.limits).length)
        .forEach(direction -> rows.add(rowAlong(direction)));

    int[] starts = new int[rows.size() + 1];
    for (int row = 0; row < rows.size(); row++) {
      starts[row + 1] = starts[row] + rows.get(row).size();
    }
    tables.flag("SMALL_TUBE", Math.max(rows.size(), starts[rows.size()]) <= Short.MAX_VALUE);
    tables.size("CERTIFICATE_ROWS", rows.size());
    tables.size("CERTIFICATE_TERMS", starts[rows.size()]);
    tables.put("tube.row_start", starts);
    tables.put("tube.face", rows.stream().flatMap(row -> row.keySet().stream()).toArray());
    tables.put("tube.weight", rows.stream().flatMap(row -> row.values().stream()).toArray());
  }

  // The bound along a watched direction is linear in q, so unit offsets show its weights.
  private SortedMap<Integer, Double> rowAlong(int direction) {
    SortedMap<Integer, Double> weights = new TreeMap<>();
    double[] unit = new double[normals.length];
    for (int face = 0; face < unit.length; face++) {
      unit[face] = 1;
      double weight = tube.set.watchedBound(direction, unit);
      unit[face] = 0;
      if (weight != 0) {
        weights.put(face, weight);
      }
    }
    return weights;
  }

  private void writeObserver(ConvexSet noise) {
    int faces = normals.length;
    double[][] onNoise = Matrices.times(normals, error.noiseMap());
    double[][] onEstimate = Matrices.block(normals, 0, 0, faces, error.model().states());
    double[][] entry = Arrays.copyOf(error.noiseMap(), error.model().states());
    ConvexSet initial = Objects.requireNonNull(error.initialSet());
    tables.put("tube.on_innovation", Matrices.times(onEstimate, Matrices.scale(-1, entry)));
    tables.put("tube.initial", faces, face -> initial.support(normals[face]));
    tables.put("tube.noise_support", faces, face -> noise.support(onNoise[face]));
    tables.put("tube.noise_spread", faces, face -> spread(noise, onNoise[face]));
  }

  private double spread(ConvexSet noise, double[] row) {
    Box box = noise.boundingBox();
    double[] middle = Vectors.scaled(0.5, Vectors.plus(box.lower(), box.upper()));
    double along = noise.support(row);
    double width = along + noise.support(Vectors.negated(row));
    double fromMiddle = noise instanceof Box ? width / 2 : along - Vectors.dot(row, middle);
    return fromMiddle + shape.slack / 2 * width;
  }
}
