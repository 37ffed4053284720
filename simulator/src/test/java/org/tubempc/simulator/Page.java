package org.tubempc.simulator;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;

/** The data of a report, with the plant that its page opens on. */
record Page(JsonNode data, JsonNode plant) {
  /** A mark on a chart. */
  record Mark(int chart, String kind, int step, double value, boolean first) {}

  static Page read(Path html) throws IOException {
    JsonNode data = Cli.parse(Files.readString(html).split("application/json\">", -1)[1]);
    return new Page(data, data.at("/plants/" + data.at("/failure/plant").asInt(0)));
  }

  static List<JsonNode> list(JsonNode array) {
    return StreamSupport.stream(array.spliterator(), false).toList();
  }

  String verdict() {
    return data.get("verdict").asText();
  }

  boolean isGreen() {
    return data.get("good").asBoolean() && !data.get("doubtful").asBoolean();
  }

  List<Integer> steps() {
    return list(plant.get("steps")).stream().map(JsonNode::asInt).toList();
  }

  /** Returns the positions of the charts of one kind. */
  List<Integer> charts(String kind) {
    List<Integer> found = new ArrayList<>();
    for (int k = 0; k < plant.get("charts").size(); k++) {
      if (plant.at("/charts/" + k + "/kind").asText().equals(kind)) {
        found.add(k);
      }
    }
    return found;
  }

  /** Returns a chart's series at a step, or NaN if nothing is drawn there. */
  double value(int chart, String series, int step) {
    return atSample(chart, series, steps().indexOf(step));
  }

  double atSample(int chart, String series, int sample) {
    JsonNode values = plant.get("charts").get(chart).get("series").path(series);
    JsonNode value = values.isArray() ? values.path(sample) : values;
    return value.isNumber() && sample >= 0 ? value.asDouble() : Double.NaN;
  }

  List<Mark> marks() {
    List<Mark> marks = new ArrayList<>();
    for (int chart = 0; chart < plant.get("charts").size(); chart++) {
      for (JsonNode mark : plant.get("charts").get(chart).get("marks")) {
        int sample = mark.get("sample").asInt();
        marks.add(
            new Mark(
                chart,
                mark.get("kind").asText(),
                plant.get("steps").get(sample).asInt(),
                atSample(chart, "run", sample),
                mark.has("first")));
      }
    }
    return marks;
  }

  /** Returns the steps that a row of the strip covers. */
  List<Integer> strip(String kind) {
    return list(plant.at("/marks/shown/" + kind)).stream()
        .flatMap(ends -> IntStream.range(ends.get(0).asInt(), ends.get(1).asInt()).boxed())
        .toList();
  }

  List<Mark> firstFailure() {
    return marks().stream().filter(Mark::first).toList();
  }
}
