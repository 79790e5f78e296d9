import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.json.JsonObject;
import jakarta.json.spi.JsonProvider;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.io.StringReader;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;

/** Adapter protocol 1, for the Java adapters in this folder. */
final class Serve {
    static final JsonProvider JSON = JsonProvider.provider();

    private Serve() {}

    /** The library refused the input. Anything else that is thrown is reported as an error. */
    static final class Reject extends Exception {
        private static final long serialVersionUID = 1;

        Reject(Exception cause) {
            super(cause);
        }
    }

    record Input(JsonObject fields) {
        byte[] bytes(String name) {
            return Base64.getDecoder().decode(fields.getJsonObject(name).getString("base64"));
        }
    }

    /** Each output field is a byte[], or plain JSON. */
    interface Op {
        Map<String, Object> run(Input input) throws Exception;
    }

    /** The version of a Maven artifact on the class path. */
    static String version(String group, String artifact) throws IOException {
        Properties properties = new Properties();
        String path = "/META-INF/maven/" + group + "/" + artifact + "/pom.properties";
        try (var file = Serve.class.getResourceAsStream(path)) {
            properties.load(file);
        }
        return properties.getProperty("version");
    }

    /** Answers requests until stdin closes. */
    static void serve(String name, String version, Map<String, Op> ops) throws IOException {
        var in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        var out = new PrintStream(System.out, true, UTF_8);
        for (String line = in.readLine(); line != null; line = in.readLine()) {
            JsonObject request = JSON.createReader(new StringReader(line)).readObject();
            Map<String, Object> reply = request.containsKey("protocol")
                    ? Map.of("protocol", 1, "name", name, "version", version, "ops", ops.keySet().stream().sorted().toList())
                    : answer(ops, request);
            out.print(JSON.createObjectBuilder(reply).build() + "\n");
        }
    }

    private static Map<String, Object> answer(Map<String, Op> ops, JsonObject request) {
        Object id = request.get("id");
        try {
            Input input = new Input(request.getJsonObject("input"));
            var output = new HashMap<>(ops.get(request.getString("op")).run(input));
            output.replaceAll((name, value) ->
                    value instanceof byte[] bytes ? Map.of("base64", Base64.getEncoder().encodeToString(bytes)) : value);
            return Map.of("id", id, "output", output);
        } catch (Reject refusal) {
            return Map.of("id", id, "reject", refusal.getMessage());
        } catch (Exception | StackOverflowError error) {
            return Map.of("id", id, "error", error.toString());
        }
    }
}
