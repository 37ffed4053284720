package org.tubempc.simulator.internal.matrix;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.output.MatExport;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Sink;
import us.hebi.matlab.mat.types.Sinks;
import us.hebi.matlab.mat.types.Sources;

/** Our reader and our writer of MAT files, against those of the library MFL. */
class MatLevel5Test {
  private static final List<MatlabType> TYPES =
      List.of(
          MatlabType.Double,
          MatlabType.Single,
          MatlabType.Int8,
          MatlabType.UInt8,
          MatlabType.Int16,
          MatlabType.UInt16,
          MatlabType.Int32,
          MatlabType.UInt32,
          MatlabType.Int64,
          MatlabType.UInt64);

  @Test
  void everyTypeIsReadInEitherByteOrderAndAtAnyDepth() throws IOException {
    var random = new Random(5);
    for (int k = 0; k < 200; k++) {
      MatlabType type = TYPES.get(k % TYPES.size());
      double[][] expected = new double[1 + random.nextInt(3)][1 + random.nextInt(3)];
      Matrix matrix = Mat5.newMatrix(expected.length, expected[0].length, type);
      for (int i = 0; i < expected.length; i++) {
        for (int j = 0; j < expected[i].length; j++) {
          expected[i][j] =
              type.name().startsWith("U") ? random.nextInt(128) : random.nextInt(-128, 128);
          matrix.setDouble(i, j, expected[i][j]);
        }
      }
      MatFile mat =
          Mat5.newMatFile()
              .addArray("before", Mat5.newCell(1, 2).set(1, Mat5.newString("text")))
              .addArray(
                  "s",
                  Mat5.newStruct()
                      .set("other", Mat5.newScalar(1))
                      .set("t", Mat5.newStruct().set("A", matrix)));
      var bytes = new ByteArrayOutputStream();
      try (Sink sink = Sinks.wrapNonSeeking(bytes)) {
        sink.order(random.nextBoolean() ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        Mat5.newWriter(sink).setDeflateLevel(0).writeMat(mat);
      }

      new Read(
              "A.mat", bytes.toByteArray(), new FileOptions("s.t.A", null, null, null), any -> true)
          .gives(expected);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"x1 <= 2", "\u03b8 <= 1500", ""})
  void anExportHasItsNumbersAndItsWholeLabels(String label) throws IOException {
    Json result =
        new Json()
            .put("A", new double[][] {{1, 2, 3}, {4, 5, 6}})
            .put("flag", true)
            .put("none", null)
            .put("margins", List.of(new Json().put("limit", label).put("q", new double[] {7, 8})));

    MatFile mat = Mat5.newReader(Sources.wrap(MatExport.bytes(result))).readMat();

    assertThat(mat.getMatrix("A").getDouble(1, 0)).isEqualTo(4);
    assertThat(mat.getMatrix("flag").isLogical()).isTrue();
    assertThat(mat.getMatrix("none").getNumElements()).isZero();
    assertThat(mat.getCell("margins").getStruct(0).getChar("limit").getString()).isEqualTo(label);
    assertThat(mat.getCell("margins").getStruct(0).getMatrix("q").getDimensions())
        .containsExactly(2, 1);
  }
}
