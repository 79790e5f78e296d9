import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A canoncheck adapter: one JSON object a line on stdin and stdout. Send logs to stderr. */
public final class Adapter {
    private Adapter() {}

    private static Map<String, Object> canonicalize(Object id, Map<?, ?> input) {
        byte[] text = Base64.getDecoder().decode((String) ((Map<?, ?>) input.get("json")).get("base64"));
        byte[] canonical;
        try {
            canonical = Json.canonicalize(text); // YOUR LIBRARY: call it here.
        } catch (IllegalArgumentException | CharacterCodingException refusal) {
            // Catch only what it throws for bad input.
            return Map.of("id", id, "reject", refusal.toString());
        }
        Map<String, String> field = Map.of("base64", Base64.getEncoder().encodeToString(canonical));
        return Map.of("id", id, "output", Map.of("canonical", field));
    }

    private static Map<String, Object> answer(Map<?, ?> request) {
        if (request.containsKey("protocol")) {
            return Map.of("protocol", 1, "name", "my-sdk", "version", "0.1.0", "ops", List.of("jcs.canonicalize"));
        }
        Object id = request.get("id");
        try {
            return switch ((String) request.get("op")) {
                case "jcs.canonicalize" -> canonicalize(id, (Map<?, ?>) request.get("input"));
                default -> Map.of("id", id, "error", "no such op");
            };
        } catch (RuntimeException error) {
            return Map.of("id", id, "error", error.toString());
        }
    }

    public static void main(String[] arguments) throws IOException {
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        PrintStream out = new PrintStream(System.out, true, UTF_8);
        for (String line = in.readLine(); line != null; line = in.readLine()) {
            out.print(Json.write(answer((Map<?, ?>) Json.parse(line))) + "\n");
        }
    }
}

/** Java has no JSON. This small RFC 8785 carries the protocol, and stands in for your library. */
final class Json {
    private static final Pattern SCALAR =
            Pattern.compile("null|true|false|-?(0|[1-9][0-9]*)(\\.[0-9]+)?([eE][+-]?[0-9]+)?");
    private static final Pattern ESCAPE = Pattern.compile("[\"\\\\bfnrt/]|u[0-9a-fA-F]{4}");
    private static final String ESCAPED = "\"\\\b\f\n\r\t";
    private static final String LETTERS = "\"\\bfnrt";

    private final String text;
    private int at;

    private Json(String text) {
        this.text = text;
    }

    static byte[] canonicalize(byte[] text) throws CharacterCodingException {
        return write(parse(UTF_8.newDecoder().decode(ByteBuffer.wrap(text)).toString())).getBytes(UTF_8);
    }

    static Object parse(String text) {
        Json parser = new Json(text);
        Object value = parser.value(0);
        parser.skipSpace();
        require(parser.at == text.length(), "text after the value");
        return value;
    }

    private static void require(boolean condition, String problem) {
        if (!condition) throw new IllegalArgumentException(problem);
    }

    private void skipSpace() {
        while (at < text.length() && " \t\n\r".indexOf(text.charAt(at)) >= 0) at++;
    }

    private boolean eat(String token) {
        skipSpace();
        boolean found = text.startsWith(token, at);
        if (found) at++;
        return found;
    }

    private String take(Pattern pattern) {
        Matcher matcher = pattern.matcher(text).region(at, text.length());
        require(matcher.lookingAt(), "bad syntax");
        at = matcher.end();
        return matcher.group();
    }

    private Object value(int depth) {
        require(depth <= 500, "nested too deeply");
        if (eat("\"")) return string();
        if (eat("[")) {
            List<Object> items = new ArrayList<>();
            while (!eat("]")) {
                require(items.isEmpty() || eat(","), "expected a comma");
                items.add(value(depth + 1));
            }
            return items;
        }
        if (eat("{")) {
            Map<String, Object> members = new TreeMap<>();
            while (!eat("}")) {
                require((members.isEmpty() || eat(",")) && eat("\""), "expected a name");
                String name = string();
                require(!members.containsKey(name) && eat(":"), "a repeated name, or no colon");
                members.put(name, value(depth + 1));
            }
            return members;
        }
        String scalar = take(SCALAR);
        if (scalar.equals("null")) return null;
        return scalar.endsWith("e") ? (Object) Boolean.valueOf(scalar) : (Object) Double.valueOf(scalar);
    }

    private String string() {
        StringBuilder out = new StringBuilder();
        while (true) {
            require(at < text.length() && text.charAt(at) >= ' ', "a control character, or no closing quote");
            char c = text.charAt(at++);
            if (c == '"') break;
            if (c == '\\') {
                String escape = take(ESCAPE);
                c = escape.length() > 1
                        ? (char) Integer.parseInt(escape.substring(1), 16)
                        : (ESCAPED + "/").charAt((LETTERS + "/").indexOf(escape));
            }
            out.append(c);
        }
        require(UTF_8.newEncoder().canEncode(out), "a lone surrogate");
        return out.toString();
    }

    static String write(Object value) {
        if (value instanceof Double number) return number(number);
        if (value instanceof String string) return quote(string);
        if (value instanceof List<?> items) {
            StringJoiner out = new StringJoiner(",", "[", "]");
            for (Object item : items) out.add(write(item));
            return out.toString();
        }
        if (value instanceof Map<?, ?> members) {
            StringJoiner out = new StringJoiner(",", "{", "}");
            members.forEach((name, member) -> out.add(write(name) + ":" + write(member)));
            return out.toString();
        }
        return String.valueOf(value);
    }

    private static String quote(String string) {
        StringBuilder out = new StringBuilder("\"");
        for (char c : string.toCharArray()) {
            int escape = ESCAPED.indexOf(c);
            if (escape >= 0) out.append('\\').append(LETTERS.charAt(escape));
            else if (c < ' ') out.append(String.format("\\u%04x", (int) c));
            else out.append(c);
        }
        return out.append('"').toString();
    }

    /** Before Java 19, Double.toString does not always give the fewest digits. */
    private static String number(double value) {
        require(Double.isFinite(value), "a number is out of range");
        if (value <= 0) return value == 0 ? "0" : "-" + number(-value);
        for (int digits = 1; ; digits++) {
            for (RoundingMode mode : List.of(RoundingMode.HALF_EVEN, RoundingMode.UP)) {
                BigDecimal near = new BigDecimal(value).round(new MathContext(digits, mode)).stripTrailingZeros();
                if (Double.parseDouble(near.toString()) != value) continue;
                if (value >= 1e-6 && value < 1e21) return near.toPlainString();
                return near.toString().replace('E', 'e');
            }
        }
    }
}
