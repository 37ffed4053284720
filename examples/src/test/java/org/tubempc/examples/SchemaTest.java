package org.tubempc.examples;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.networknt.schema.JsonSchema;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.tubempc.simulator.Problem;
import org.tubempc.simulator.log.Log;
import org.tubempc.simulator.log.LogFit;

class SchemaTest {
  private static final JsonSchema SCHEMA =
      JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V7)
          .getSchema(Problem.class.getResourceAsStream("tubempc.schema.json"));
  private static final YAMLMapper YAML = new YAMLMapper();

  static Stream<File> everyShippedFileIsValid() {
    return Stream.of(new File("problems").listFiles((folder, name) -> name.endsWith(".yaml")));
  }

  @ParameterizedTest
  @MethodSource
  void everyShippedFileIsValid(File file) throws IOException {
    assertThat(SCHEMA.validate(YAML.readTree(file))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "forecastError:|range: {}\\n  forecastError:|false",
        "forecastError:|feedforward: 1\\n  forecastError:|false",
        "reference: [21]|cost: {Q: 1, R: 2}, trueForecastError: {lower: [0, 0]}|true",
        "reference: [21]|cost: {Q: 1}|false",
        "reference: [21]|system: {models: [{B: 1}]}, trueSystem: {A: 1}|true",
        "reference: [21]|system: {A: 1, models: []}|false",
        "reference: [21]|system: {models: {A: {file: A.npy, axis: last}}}|true",
        "reference: [21]|schedule: {input: {g: [null, [1, null]]}}|true",
        "reference: [21]|schedule: {input: {g: [1, 0], upper: 1}}|false"
      })
  void itKnowsTheKeysThatLookAhead(String old, String replacement, boolean valid)
      throws IOException {
    String text =
        Files.readString(Path.of("problems/heat-pump.yaml"))
            .replace(old, replacement.translateEscapes());

    assertThat(SCHEMA.validate(YAML.readTree(text)).isEmpty()).isEqualTo(valid);
  }

  @Test
  void aFittedFileIsValid(@TempDir Path folder) throws IOException {
    double[][] rows = new double[60][];
    double y = 0;
    for (int k = 0; k < rows.length; k++) {
      rows[k] = new double[] {k, k / 7 % 2, k / 11 % 2, y + 0.01 * Math.sin(k * k)};
      y = 0.5 * y + rows[k][1] + 0.1 * rows[k][2];
    }
    Log log = Log.of(List.of("t", "u", "d", "y"), rows).withInputs("u").withMeasured("d");
    Path file = folder.resolve("fitted.yaml");

    LogFit.builder(log.withOutputs("y")).order(1).fit().write(file);

    assertThat(SCHEMA.validate(YAML.readTree(file.toFile()))).isEmpty();
  }

  @Test
  void theStarterIsValidAndAMisspeltKeyIsNot() throws IOException {
    String starter =
        new String(
            Problem.class.getResourceAsStream("starter.yaml").readAllBytes(),
            StandardCharsets.UTF_8);

    assertThat(SCHEMA.validate(YAML.readTree(starter))).isEmpty();
    assertThat(SCHEMA.validate(YAML.readTree(starter.replace("  input:", "  imput:"))).toString())
        .contains("imput");
  }
}
