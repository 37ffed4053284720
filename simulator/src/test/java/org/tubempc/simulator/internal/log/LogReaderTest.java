package org.tubempc.simulator.internal.log;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.InvalidInputException;

/** One log in many spellings, and the logs that can be read in two ways. */
class LogReaderTest {
  private static final String PLAIN = "time,u,y\n0,1.5,20.25\n2,1.5,20.5\n4,-3,21\n6,0,1021.5\n";
  private static final ColumnNames BY_NAME =
      new ColumnNames(null, List.of("u"), List.of("y"), List.of(), null);

  @TempDir Path folder;

  private LogData read(String text, ColumnNames names) throws IOException {
    return LogReader.read(LogTable.read(Files.writeString(folder.resolve("log.txt"), text)), names);
  }

  private static String withTimes(String... times) {
    String[] lines = PLAIN.split("\n", -1);
    return lines[0]
        + IntStream.range(0, 4)
            .mapToObj(k -> "\n" + times[k] + lines[k + 1].substring(1))
            .collect(Collectors.joining());
  }

  static Stream<String> everySpellingGivesTheSameRows() {
    String semicolons = PLAIN.replace(',', ';').replace('.', ',');
    return Stream.of(
        PLAIN,
        "\ufeff" + PLAIN.replace("\n", "\r\n\r\n"),
        PLAIN.replace(",", ", ").replace("time, u, y", "Time (s), u (%), y [degC]"),
        PLAIN.replace("time,u,y", "Rig 7, run 3\n# started by hand\ntime,u,y\ns,%,degC"),
        "# " + PLAIN.replace(',', ' '),
        PLAIN.replace(",", "   ").replace("time   u   y", "Elapsed time   u (%)   y (deg C)"),
        PLAIN.replace(',', '\t').replace('.', ','),
        PLAIN.replace("\n", ",\n"),
        PLAIN.replace("y\n", "y\n#\n").replaceAll("(\\d)\n", "$1,\n"),
        PLAIN.replace("\n", ",\"a, b\"\n").replaceFirst("\"a, b\"", "note"),
        PLAIN.replace("\n", ",\"a\nb\"\n"),
        PLAIN.replace("1021.5", "\"1,021.5\""),
        PLAIN.replaceAll("([^,\n]+)", "\"$1\"").replace('.', ','),
        "sep=;\n" + semicolons,
        semicolons.replace("1021,5", "1.021,5"),
        PLAIN.replace(
            "2,1.5,20.5\n", "2,1.5,20.5\n2,1.5,20.5\n0,1.5,20.25\n2,1.5,20.5\ntime,u,y\n"),
        "time,u,y\n6,0,1021.5\n4,-3,21\n2,1.5,20.5\n0,1.5,20.25\n",
        withTimes("0", "2.3", "3.8", "6"),
        PLAIN.replaceAll("(\\d)\n", "$1 degC\n").replace("time,u,y", "time,u (V),y\ns,V,"),
        withTimes(
            "9 May 2024 10:00:00",
            "9 May 2024 10:00:02",
            "\"May 9, 2024 10:00:04\"",
            "Thu 9 May 2024 10:00:06"),
        withTimes("0", "2000", "4000", "6000").replace("time", "time_ms"),
        withTimes("1700000000", "1700000002", "1700000004", "1700000006"),
        withTimes("23:59:57", "23:59:59", "00:00:01", "00:00:03"),
        withTimes("11:59:57 AM", "11:59:59 AM", "12:00:01 PM", "12:00:03 PM"),
        withTimes("59:57.5", "59:59.5", "60:01.5", "60:03.5"),
        withTimes(
            "2024-10-27T02:59:57+02:00",
            "2024-10-27T02:59:59+02:00",
            "2024-10-27T02:00:01+01:00",
            "2024-10-27T01:00:03Z"),
        withTimes(
            "01.02.2024 23:59:57",
            "01.02.2024 23:59:59",
            "02.02.2024 00:00:01",
            "02.02.2024 00:00:03"),
        withTimes("2/1/2024,23:59:57", "2/1/2024,23:59:59", "2/2/2024,0:00:01", "2/2/2024,0:00:03")
            .replace("time", "Date,Clock"),
        withTimes(
                "2024-03-01 10:00:00",
                "2024-03-01 10:00:02",
                "2024-03-01 10:00:04",
                "2024-03-01 10:00:06")
            .replace(',', ' '));
  }

  @ParameterizedTest
  @MethodSource
  void everySpellingGivesTheSameRows(String text) throws IOException {
    LogData log = read(text, BY_NAME);

    assertThat(log.inputs()).isDeepEqualTo(new double[][] {{1.5}, {1.5}, {-3}, {0}});
    assertThat(log.outputs()).isDeepEqualTo(new double[][] {{20.25}, {20.5}, {21}, {1021.5}});
    assertThat(log.stretches()).containsExactly(new Stretch(0, 4));
    assertThat(log.sampleTime()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "4,,21",
        "4,NaN,21",
        "4,#N/A,21",
        "4,error,21",
        "4,inf,21",
        "4,21",
        "4,-3,21,7",
        "4,\"-3,21"
      })
  void aRowWithoutItsNumbersSplitsTheLogEvenWithoutATime(String row) throws IOException {
    String text = PLAIN.replace("4,-3,21", row) + "8,0,1\n";

    for (LogData log :
        List.of(read(text, BY_NAME), read(text.replaceAll("(?m)^\\w+,", "on,"), BY_NAME))) {
      assertThat(log.stretches()).containsExactly(new Stretch(0, 2), new Stretch(2, 4));
      assertThat(log.notes())
          .singleElement()
          .asString()
          .contains("skipped row 4", "gap before row 5");
    }
  }

  @Test
  void withoutHeadingsColumnsGoByNumberAndAFirstOneThatCountsIsTheTime() throws IOException {
    String rows =
        IntStream.range(0, 20)
            .filter(k -> k != 9)
            .mapToObj(k -> k + ",1," + k * k)
            .collect(Collectors.joining("\n"));

    LogData log = read(rows, new ColumnNames(null, List.of("2"), List.of("3"), List.of(), null));

    assertThat(log.stretches()).containsExactly(new Stretch(0, 9), new Stretch(9, 19));
    assertThat(log.outputs()[0]).containsExactly(0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "time,u,y/0,1,2/1,1,2/1,1,3/2,0,0|line 4: is ambiguous: it has the time of line 3",
        "time;u;y/0;1,5;2/1;1.5;2|'1.5' has a decimal point",
        "time\tu\ty/0\t1,500\t2/1\t2,250\t2|may part thousands",
        "time;u;y/0;1.500;2/1;2.250;2|may part thousands",
        "time,u,y/0,1,5,2,5/1,1,5,3,5|has 3 headings, but the rows have 5 cells",
        "time,u,y (K),y (degC)/0,1,2,3/1,1,2,3|may mean column 3 or 4",
        "time,u,y/0,1,a/1,1,b/2,1,c|column 'y' has fewer than two numbers",
        "time,u,y/0,1,2/1,1,2/5,1,2/6,1,2/15,1,2/17,1,2/47,1,2|is not evenly sampled",
        "time,u,y|has no rows of numbers",
        "time,u,y/0,1 V,2/1,900 mV,2|'900 mV' has another unit",
        "time,u,y/dawn,1,2/noon,1,2|column 'time' has fewer than two numbers. It has 'dawn'",
        "1,2/3,4|name its columns by their numbers"
      })
  void whatIsAmbiguousIsRefusedWithItsCause(String text, String cause) {
    assertThatThrownBy(() -> read(text.replace('/', '\n'), BY_NAME))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void aLogPastALimitIsRefused() throws IOException {
    Path huge = folder.resolve("huge.csv");
    try (var file = new RandomAccessFile(huge.toFile(), "rw")) {
      file.setLength(LogLines.MOST_BYTES + 1);
    }

    assertThatThrownBy(() -> LogTable.read(huge)).hasMessageContaining("limit of 64 MB");
    assertThatThrownBy(() -> read("1,2\n".repeat(LogLines.MOST_ROWS + 1), BY_NAME))
        .hasMessageContaining("limit of 500000 rows");
  }
}
