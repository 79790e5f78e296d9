import java.io.IOException;
import java.util.Map;
import org.erdtman.jcs.JsonCanonicalizer;

/** The `jcs` suite against java-json-canonicalization, which takes the text itself. */
final class JcsErdtman {
    private static final String NAME = "java-json-canonicalization";

    private JcsErdtman() {}

    private static Map<String, Object> canonicalize(Serve.Input input) throws Serve.Reject {
        byte[] json = input.bytes("json");
        try {
            return Map.of("canonical", new JsonCanonicalizer(json).getEncodedUTF8());
        } catch (IOException | NumberFormatException refusal) {
            throw new Serve.Reject(refusal);
        }
    }

    public static void main(String[] arguments) throws IOException {
        Serve.serve(NAME, Serve.version("io.github.erdtman", NAME), Map.of("jcs.canonicalize", JcsErdtman::canonicalize));
    }
}
