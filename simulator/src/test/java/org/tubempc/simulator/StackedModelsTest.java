package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Models from arrays of three dimensions that Octave, NumPy and SciPy wrote. Row i, column j of
 * matrix k is k / 10 + i / 100 + j / 1000, each counted from 1.
 */
class StackedModelsTest {
  private static final Path WRITTEN = Path.of("src/test/resources/written");
  private static final String PLANT =
      """
      system: {A: [[0.2, 0.2], [0.2, 0.2]], B: [0.2, 0.2], models: %s}
      disturbance: {lower: [-0.01, -0.01], upper: [0.01, 0.01]}
      constraints: {state: {lower: [-9, -9], upper: [9, 9]}, input: {lower: -1, upper: 1}}
      cost: {Q: 1, R: 1}
      horizon: 3
      """;

  @TempDir Path folder;

  @BeforeEach
  void copyFiles() throws IOException {
    for (String file :
        List.of(
            "octave/stacks.mat", "octave/stacks.txt", "python/stacks.mat", "python/stacks.npz")) {
      Files.copy(WRITTEN.resolve(file), folder.resolve(file.replace("/stacks", "")));
    }
  }

  private Cli design(String models) throws IOException {
    return Cli.run("design", "--json", Cli.write(folder, PLANT.formatted(models)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          A | octave.mat, variable: As                | 3 |
          A | octave.txt, variable: As                | 3 |
          A | python.npz, variable: As                | 3 |
          A | python.npz, variable: fortran           | 3 |
          A | python.npz, variable: dstacked          | 3 | took the last axis
          A | python.mat, variable: As                | 3 | took the first axis
          A | python.mat, variable: As, axis: first   | 3 |
          A | octave.mat, variable: cube, axis: last  | 2 |
          A | python.mat, variable: cube, axis: first | 2 |
          B | octave.mat, variable: Bs                | 3 |
          B | octave.txt, variable: pair_of_B         | 2 |
          B | python.npz, variable: pair_of_B         | 2 |
          B | python.npz, variable: rows              | 3 |
          """)
  void eachEntryArrivesInItsPlace(String key, String file, int count, String note)
      throws IOException {
    Cli result = design("{" + key + ": {file: " + file + "}}");
    JsonNode models = result.json().get("models");
    assertThat(models).hasSize(count);
    for (int k = 0; k < count; k++) {
      for (int i = 0; i < 2; i++) {
        for (int j = 0; j < (key.equals("A") ? 2 : 1); j++) {
          assertThat(models.get(k).get(key).get(i).get(j).asDouble())
              .isCloseTo((k + 1) / 10.0 + (i + 1) / 100.0 + (j + 1) / 1000.0, within(1e-15));
        }
      }
    }
    if (note == null) {
      assertThat(result.err()).isEmpty();
    } else {
      assertThat(result.err()).contains(note);
    }
  }

  @Test
  void anEntryOfTheListMayBeSeveralModelsThatShareAMatrix() throws IOException {
    JsonNode models =
        design("[{}, {B: [0.1, 0.3], offset: {file: python.npz, variable: Bs}}]")
            .json()
            .get("models");
    assertThat(models).hasSize(4);
    assertThat(models.at("/3/B").toString()).isEqualTo("[[0.1],[0.3]]");
    assertThat(models.at("/3/offset/1").asDouble()).isCloseTo(0.321, within(1e-15));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          A | octave.mat, variable: cube             | is 2 x 2 x 2, so either end could count the models
          A | python.npz, variable: cube             | 'axis: first' if
          B | python.npz, variable: pair_of_rows     | either end
          A | octave.mat, variable: As, axis: first  | is 2 x 2 x 3, but must be k x 2 x 2
          A | octave.mat, variable: Bs               | must be 2 x 2 x k or k x 2 x 2
          B | python.npz, variable: flat             | is 3 x 2, but must be 2 x 1, or an array of three
          B | python.npz, variable: many             | 257 models
          A | python.npz, variable: four             | 4 dimensions
          A | python.npz, variable: none             | has no numbers
          A | python.npz, variable: infinite         | infinite entry in matrix 2
          """,
      quoteCharacter = '"')
  void whatIsWrongOrAmbiguousIsRefused(String key, String file, String words) throws IOException {
    design("{" + key + ": {file: " + file + "}}").assertRefused(2, "system.models", words);
  }

  @Test
  void arraysMustHaveAsManyMatricesAsEachOther() throws IOException {
    design("{A: {file: octave.mat, variable: As}, B: {file: octave.mat, variable: pair_of_B}}")
        .assertRefused(2, "system.models.B", "has 2 matrices, but A has 3");
  }
}
