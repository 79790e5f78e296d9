import static java.nio.charset.StandardCharsets.UTF_8;

import com.apicatalog.jcs.Jcs;
import jakarta.json.JsonValue;
import jakarta.json.stream.JsonParser;
import java.io.IOException;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Map;

/** The `jcs` suite against titanium-jcs, which takes parsed values, behind the Parsson parser. */
final class JcsTitanium {
    private static final String NAME = "titanium-jcs";

    private JcsTitanium() {}

    private static JsonValue parse(byte[] json) throws Serve.Reject {
        try {
            String text = UTF_8.newDecoder().decode(ByteBuffer.wrap(json)).toString();
            JsonParser parser = Serve.JSON.createParser(new StringReader(text));
            parser.next();
            JsonValue value = parser.getValue();
            // Parsson looks at what follows the value only when asked.
            if (parser.hasNext()) throw new IllegalStateException("text after the value");
            return value;
        } catch (CharacterCodingException | RuntimeException refusal) {
            // Its limit on depth is a plain RuntimeException.
            throw new Serve.Reject(refusal);
        }
    }

    private static Map<String, Object> canonicalize(Serve.Input input) throws Serve.Reject {
        return Map.of("canonical", Jcs.canonize(parse(input.bytes("json"))).getBytes(UTF_8));
    }

    public static void main(String[] arguments) throws IOException {
        Serve.serve(NAME, Serve.version("com.apicatalog", NAME), Map.of("jcs.canonicalize", JcsTitanium::canonicalize));
    }
}
