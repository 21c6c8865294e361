import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.function.Function;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;

/** For each line "type, our bytes in hex, value", prints Java's bytes for the value and whether it reads ours as that value. */
public class Serializers {
  public static void main(String[] args) throws Exception {
    var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = input.readLine()) != null; ) {
      String[] cells = line.split("\t", -1);
      System.out.println(
          switch (cells[0]) {
            case "int32" -> compare(Serdes.Integer(), Integer::valueOf, cells);
            case "int64" -> compare(Serdes.Long(), Long::valueOf, cells);
            case "float64" -> compare(Serdes.Double(), Double::valueOf, cells);
            default -> compare(Serdes.String(), Function.identity(), cells);
          });
    }
  }

  private static <T> String compare(Serde<T> serde, Function<String, T> parse, String[] cells) {
    T value = parse.apply(cells[2]);
    T read = serde.deserializer().deserialize("topic", HexFormat.of().parseHex(cells[1]));
    return HexFormat.of().formatHex(serde.serializer().serialize("topic", value)) + "\t" + value.equals(read);
  }
}
