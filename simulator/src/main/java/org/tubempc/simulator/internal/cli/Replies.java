package org.tubempc.simulator.internal.cli;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.tubempc.simulator.internal.output.Json;

/** The replies to the keys of one line of the stream, which go out as one. */
final class Replies {
  private final Map<String, Json> byKey = new LinkedHashMap<>();

  void add(String key, Json reply) {
    byKey.put(key, reply);
  }

  /**
   * Returns all their entries, of which a later one replaces an earlier. No rejection is lost: it
   * decides the outcome, and its reason is joined to the others under the name of its key.
   */
  Json merged() {
    var merged = new Json();
    List<String> reasons = new ArrayList<>();
    List<String> rejected = new ArrayList<>();
    byKey.forEach(
        (key, reply) -> {
          merged.putAll(reply);
          boolean refused = "rejected".equals(reply.get("outcome"));
          if (refused) {
            rejected.add(key);
          }
          if (reply.get("reason") instanceof String reason) {
            reasons.add(refused ? key + ": " + reason : reason);
          }
        });
    return byKey.size() == 1 || rejected.isEmpty()
        ? merged
        : merged
            .put("outcome", "rejected")
            .put("rejected", rejected)
            .put("reason", String.join("; ", reasons));
  }

  /** Returns the reply to a refused line, which names any keys that had already been applied. */
  Json error(String message) {
    return new Json()
        .put(
            "error",
            byKey.isEmpty()
                ? message
                : message
                    + ". Before that, these keys were applied: "
                    + String.join(", ", byKey.keySet()));
  }
}
