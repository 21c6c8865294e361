import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.time.Duration;
import java.util.*;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.*;
import org.apache.kafka.streams.*;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.kstream.*;
import org.apache.kafka.streams.state.*;

/** Reads a JSON list of runs, pipes each through Kafka Streams' test driver, and prints a line of results for each. */
public class Oracle {
  record Result(String key, String value, long time) {}

  final JsonNode settings;
  final StreamsBuilder builder;

  Oracle(JsonNode settings, Properties config) {
    this.settings = settings;
    this.builder = new StreamsBuilder(new TopologyConfig(new StreamsConfig(config)));
  }

  public static void main(String[] args) throws Exception {
    var config = new Properties();
    config.put("application.id", "oracle");
    config.put("bootstrap.servers", "127.0.0.1:1");
    config.put("state.dir", args[0]);
    config.put("default.key.serde", Serdes.StringSerde.class);
    config.put("default.value.serde", Serdes.StringSerde.class);
    config.put("dsl.store.suppliers.class", BuiltInDslStoreSuppliers.InMemoryDslStoreSuppliers.class);
    // Every update, and null rows without a wait on the wall clock: results then follow from the input alone.
    config.put("statestore.cache.max.bytes", 0);
    config.put(StreamsConfig.InternalConfig.EMIT_INTERVAL_MS_KSTREAMS_OUTER_JOIN_SPURIOUS_RESULTS_FIX, 0L);

    var json = new ObjectMapper();
    for (JsonNode run : json.readTree(System.in)) {
      var oracle = new Oracle(run.get("settings"), config);
      oracle.build(run.get("operator").asText()).to("out");
      System.out.println(json.writeValueAsString(pipe(oracle.builder.build(), config, run.get("records"))));
    }
  }

  static List<Result> pipe(Topology topology, Properties config, JsonNode records) {
    try (var driver = new TopologyTestDriver(topology, config)) {
      for (JsonNode record : records) {
        driver.createInputTopic(record.get("side").asText(), new StringSerializer(), new StringSerializer())
            .pipeInput(record.get("key").textValue(), record.get("value").textValue(), record.get("time").asLong());
      }
      return driver.createOutputTopic("out", new StringDeserializer(), new StringDeserializer()).readRecordsToList()
          .stream().map(record -> new Result(record.key(), record.value(), record.timestamp())).toList();
    } catch (StreamsException failure) {
      return List.of(new Result("failed", String.valueOf(failure.getCause()), 0));
    }
  }

  KStream<String, String> build(String operator) {
    return switch (operator) {
      case "hopping" -> windowed(timeWindows().aggregate(() -> "", Oracle::add));
      case "hopping finals" -> windowed(timeWindows().aggregate(() -> "", Oracle::add)
          .suppress(Suppressed.untilWindowCloses(Suppressed.BufferConfig.unbounded())));
      case "sliding" -> windowed(stream("left").groupByKey()
          .windowedBy(SlidingWindows.ofTimeDifferenceAndGrace(ms("size"), ms("grace")))
          .aggregate(() -> "", Oracle::add, retained()));
      case "session" -> windowed(stream("left").groupByKey()
          .windowedBy(SessionWindows.ofInactivityGapAndGrace(ms("gap"), ms("grace")))
          .aggregate(() -> "", Oracle::add, Oracle::add, retained()));
      case "table" -> table("left").toStream();
      case "toTable" -> stream("left").toTable().toStream();
      case "filter" -> table("left").filter((key, value) -> referenceOf(value) != null).toStream();
      case "mapValues" -> table("left").mapValues((key, value) -> key + "=" + value).toStream();
      case "count" -> stream("left").groupByKey().count().toStream().mapValues(count -> count.toString());
      case "reduce" -> stream("left").groupByKey().reduce(Oracle::pair).toStream();
      case "aggregate" -> stream("left").groupBy((key, value) -> referenceOf(value)).aggregate(() -> "", Oracle::add).toStream();
      case "cogroup" -> stream("left").groupByKey().<String>cogroup((key, value, all) -> add(key, "L" + value, all))
          .cogroup(stream("right").groupByKey(), (key, value, all) -> add(key, "R" + value, all))
          .aggregate(() -> "").toStream();
      case "regroup" -> regrouped().aggregate(() -> "", Oracle::add, Oracle::remove).toStream();
      case "regroup count" -> regrouped().count().toStream().mapValues(count -> count.toString());
      case "throttle" -> table("left")
          .suppress(Suppressed.untilTimeLimit(ms("every"), Suppressed.BufferConfig.unbounded())).toStream();
      case "stream-stream" -> joinStreams(stream("left"), stream("right"));
      case "stream-table" -> joinTable(stream("left"), table("right"));
      case "stream-global" -> joinGlobal(stream("left"), builder.globalTable("right"));
      case "table-table" -> joinTables(table("left"), table("right")).toStream();
      case "foreign-key" -> joinByForeignKey(table("left"), table("right")).toStream();
      default -> throw new IllegalArgumentException(operator);
    };
  }

  KStream<String, String> joinStreams(KStream<String, String> left, KStream<String, String> right) {
    var windows = JoinWindows.ofTimeDifferenceAndGrace(ms("before").plus(ms("after")), ms("grace"))
        .before(ms("before")).after(ms("after"));
    if (is("inner")) return left.join(right, Oracle::pair, windows);
    return is("left") ? left.leftJoin(right, Oracle::pair, windows) : left.outerJoin(right, Oracle::pair, windows);
  }

  KStream<String, String> joinTable(KStream<String, String> left, KTable<String, String> right) {
    Joined<String, String, String> joined =
        Joined.with(Serdes.String(), Serdes.String(), Serdes.String(), "join", settings.has("grace") ? ms("grace") : null);
    return is("inner") ? left.join(right, Oracle::pair, joined) : left.leftJoin(right, Oracle::pair, joined);
  }

  KStream<String, String> joinGlobal(KStream<String, String> left, GlobalKTable<String, String> right) {
    KeyValueMapper<String, String, String> by = (key, value) -> referenceOf(value);
    return is("inner") ? left.join(right, by, Oracle::pair) : left.leftJoin(right, by, Oracle::pair);
  }

  KTable<String, String> joinTables(KTable<String, String> left, KTable<String, String> right) {
    if (is("inner")) return left.join(right, Oracle::pair);
    return is("left") ? left.leftJoin(right, Oracle::pair) : left.outerJoin(right, Oracle::pair);
  }

  KTable<String, String> joinByForeignKey(KTable<String, String> left, KTable<String, String> right) {
    java.util.function.Function<String, String> by = Oracle::referenceOf;
    return is("inner") ? left.join(right, by, Oracle::pair) : left.leftJoin(right, by, Oracle::pair);
  }

  TimeWindowedKStream<String, String> timeWindows() {
    return stream("left").groupByKey().windowedBy(TimeWindows.ofSizeAndGrace(ms("size"), ms("grace")).advanceBy(ms("advance")));
  }

  KGroupedTable<String, String> regrouped() {
    return table("left").groupBy((key, value) -> KeyValue.pair(referenceOf(value), value));
  }

  KStream<String, String> stream(String topic) {
    return builder.stream(topic, Consumed.with(Serdes.String(), Serdes.String()));
  }

  KTable<String, String> table(String topic) {
    if (!settings.has("history")) return builder.table(topic);
    return builder.table(topic, Materialized.<String, String>as(Stores.persistentVersionedKeyValueStore(topic, ms("history"))));
  }

  <S extends org.apache.kafka.streams.processor.StateStore> Materialized<String, String, S> retained() {
    Materialized<String, String, S> store = Materialized.as("windows");
    return settings.has("retention") ? store.withRetention(ms("retention")) : store;
  }

  Duration ms(String setting) {
    return Duration.ofMillis(settings.get(setting).asLong());
  }

  boolean is(String type) {
    return settings.get("type").asText().equals(type);
  }

  static KStream<String, String> windowed(KTable<Windowed<String>, String> table) {
    return table.toStream()
        .map((key, value) -> KeyValue.pair(key.key(), key.window().start() + "," + key.window().end() + "=" + (value == null ? "deleted" : value)));
  }

  /** A value such as `17:a3` refers to the key `a3`, and `17:` to none. */
  static String referenceOf(String value) {
    return value == null || value.endsWith(":") ? null : value.split(":")[1];
  }

  static String pair(String left, String right) {
    return left + "|" + right;
  }

  /** The aggregate is the sorted list of its values, so that it shows exactly which went into it. */
  static String add(String key, String values, String all) {
    return Stream.of((all + " " + values).trim().split(" +")).sorted().collect(Collectors.joining(" "));
  }

  /** Giving null deletes an emptied group. */
  static String remove(String key, String value, String all) {
    var rest = Stream.of(all.split(" ")).filter(each -> !each.equals(value)).collect(Collectors.joining(" "));
    return rest.isEmpty() ? null : rest;
  }
}
