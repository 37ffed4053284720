package org.tubempc.simulator.internal.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FolderChangeTest {
  @Test
  void aFailureHalfWayTakesBackWhatWasDone(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("replaced"), "old");
    Files.writeString(folder.resolve("removed"), "old");
    Files.writeString(folder.resolve("file"), "in the way");
    var touched = new LinkedHashSet<>(List.of("replaced", "removed", "new/added", "file/below"));
    byte[] content = {1};

    assertThatThrownBy(
            () ->
                new FolderChange(folder)
                    .apply(
                        touched,
                        Map.of("replaced", content, "new/added", content, "file/below", content)))
        .isInstanceOf(IOException.class);

    assertThat(folder.toFile().list()).containsOnly("replaced", "removed", "file");
    assertThat(folder.resolve("replaced")).hasContent("old");
    assertThat(folder.resolve("removed")).hasContent("old");
  }
}
