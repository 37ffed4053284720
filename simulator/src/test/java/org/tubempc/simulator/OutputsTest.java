package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputsTest {
  private static final String HOSTILE_NAMES =
      "[[0.5], [1]]\n  states: ['=1+1', '</script><b>x']\n  inputs: ['a,b']";

  @TempDir Path folder;

  @Test
  void theTraceFollowsThePlant() throws IOException {
    Path csv = folder.resolve("out.csv");
    assertThat(Cli.run("simulate", Cli.write(folder, Cli.PLANT), "--runs", 2, "--csv", csv).exit())
        .isZero();

    List<String> lines = Files.readAllLines(csv);
    assertThat(lines).hasSize(41).startsWith("run,step,x1,x2,u1,z1,z2,w1,w2,status");
    assertThat(lines.get(21)).startsWith("1,0,-5.0,-2.0,").endsWith(",optimal");
    for (int step = 1; step < 20; step++) {
      double[] now = numbers(lines.get(step));
      double[] next = numbers(lines.get(step + 1));
      assertThat(next[2]).isCloseTo(now[2] + now[3] + now[4] / 2 + now[7], within(1e-12));
      assertThat(next[3]).isCloseTo(now[3] + now[4] + now[8], within(1e-12));
    }
  }

  private static double[] numbers(String line) {
    return Stream.of(line.split(",", -1)).limit(9).mapToDouble(Double::parseDouble).toArray();
  }

  @Test
  void theTraceCanGoToStandardOutput() throws IOException {
    Path file = Cli.write(folder, Cli.PLANT);
    Path csv = folder.resolve("out.csv");
    Cli.run("simulate", file, "--csv", csv);

    Cli piped = Cli.run("simulate", file, "--csv", "-");

    assertThat(piped.out()).isEqualTo(Files.readString(csv));
    assertThat(piped.err()).contains("Every limit was kept");
    Cli.run("simulate", file, "--csv", "-", "--json").assertRefused(2, "cannot share");
    Cli.run("simulate", Cli.write(folder, Cli.plantWith("[-5, -2]", "[9.9, 2]")), "--csv", "-")
        .assertRefused(3, "x1 <= 10");
  }

  @Test
  void noTwoColumnsShareAName() throws IOException {
    String labels = "[[0.5], [1]]\n  states: [step, status]\n  inputs: [z_step]";

    Cli result =
        Cli.run("simulate", Cli.write(folder, Cli.plantWith("[[0.5], [1]]", labels)), "--csv", "-");

    assertThat(result.out())
        .startsWith("run,step,step_2,status_2,z_step,z_step_2,z_status,w_step,w_status,status\n");
    assertThat(result.err()).contains("step_2, status_2, z_step_2");
  }

  @Test
  void namesStayText() throws IOException {
    Path file =
        Cli.write(folder, "name: <img src=x>\n" + Cli.plantWith("[[0.5], [1]]", HOSTILE_NAMES));
    Path csv = folder.resolve("out.csv");
    Path page = folder.resolve("out.html");

    assertThat(Cli.run("simulate", file, "--csv", csv, "--report", page).exit()).isZero();

    assertThat(Files.readAllLines(csv).get(0))
        .startsWith("run,step,'=1+1,</script><b>x,\"a,b\",z_=1+1,");
    assertThat(Files.readString(page))
        .contains("\\u003c/script>\\u003cb>x")
        .doesNotContain("<img src=x>", "<b>x");
  }

  @Test
  void aFailedCommandLeavesOldFilesAsTheyWere() throws IOException {
    Path file = Cli.write(folder, Cli.plantWith("[-5, -2]", "[9.9, 2]"));
    Path csv = Files.writeString(folder.resolve("out.csv"), "old");
    Path page = Files.writeString(folder.resolve("out.html"), "old");

    Cli.run("simulate", file, "--csv", csv, "--report", page).assertRefused(3, "x1 <= 10");
    Cli.run("simulate", file, "--report", page, "--csv", folder.resolve("absent/out.csv"))
        .assertRefused(2, "cannot be written");
    Cli.run("design", file, "--export", file).assertRefused(2, "already read");

    assertThat(csv).hasContent("old");
    assertThat(page).hasContent("old");
    assertThat(folder.toFile().list())
        .containsExactlyInAnyOrder("plant.yaml", "out.csv", "out.html");
  }

  @Test
  void theReportStaysSmallForLongAndManyRuns() throws IOException {
    Path file = Cli.write(folder, Cli.PLANT);
    Path page = folder.resolve("out.html");

    for (int[] size : new int[][] {{2, 100_000}, {10_000, 20}}) {
      assertThat(
              Cli.run("simulate", file, "--runs", size[0], "--steps", size[1], "--report", page)
                  .exit())
          .isZero();
      assertThat(Files.size(page)).isLessThan(1_300_000);
    }
  }
}
