import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** canoncheck's adapter protocol: one JSON object a line on stdin and stdout. */
final class Wire {
    /** An op that throws one of these, or an Error, is broken. Any other exception is a refusal. */
    private static final List<Class<?>> BUGS = List.of(
            ArithmeticException.class,
            ClassCastException.class,
            IndexOutOfBoundsException.class,
            NullPointerException.class,
            Todo.class,
            UnsupportedOperationException.class);

    /** What a stub throws. */
    static final class Todo extends RuntimeException {
        private static final long serialVersionUID = 1;

        Todo(String message) {
            super(message);
        }
    }

    /** A field's name, where Java cannot spell it. */
    @Retention(RetentionPolicy.RUNTIME)
    @interface Name {
        String value();
    }

    interface Op<I, O> {
        O call(I input) throws Exception;
    }

    private static final Map<String, Op<Map<?, ?>, Map<String, Object>>> OPS = new TreeMap<>();

    private Wire() {}

    /** For a library that takes text. It refuses invalid UTF-8, which `new String` would replace. */
    static String utf8(byte[] data) throws CharacterCodingException {
        return UTF_8.newDecoder().decode(ByteBuffer.wrap(data)).toString();
    }

    static <I extends Record> void op(String name, Class<I> type, Op<I, Record> op) {
        OPS.put(name, fields -> {
            I input = decode(type, fields);
            Record output;
            try {
                output = op.call(input);
            } catch (Exception thrown) {
                if (BUGS.stream().anyMatch(bug -> bug.isInstance(thrown))) throw thrown;
                return Map.of("reject", thrown.toString());
            }
            return Map.of("output", encode(output));
        });
    }

    /** Has a refusal by this op sent as false in that output field. */
    static void verdict(String name, String field) {
        Op<Map<?, ?>, Map<String, Object>> op = OPS.get(name);
        OPS.put(name, fields -> {
            Map<String, Object> reply = op.call(fields);
            Object refusal = reply.get("reject");
            return refusal == null ? reply : Map.of("output", Map.of(field, false, "refusal", refusal));
        });
    }

    private static String name(RecordComponent field) {
        Name name = field.getAnnotation(Name.class);
        return name == null ? field.getName() : name.value();
    }

    private static <I> I decode(Class<I> type, Map<?, ?> input) throws ReflectiveOperationException {
        RecordComponent[] fields = type.getRecordComponents();
        Object[] values = Arrays.stream(fields).map(field -> {
            Object value = input.get(name(field));
            if (value == null || field.getType() != byte[].class) return value;
            return Base64.getDecoder().decode((String) ((Map<?, ?>) value).get("base64"));
        }).toArray();
        Class<?>[] types = Arrays.stream(fields).map(RecordComponent::getType).toArray(Class<?>[]::new);
        return type.getDeclaredConstructor(types).newInstance(values);
    }

    /** A null is left out, except in a field of the type Object. */
    private static Map<String, Object> encode(Record output) throws ReflectiveOperationException {
        Map<String, Object> fields = new TreeMap<>();
        for (RecordComponent field : output.getClass().getRecordComponents()) {
            Object value = field.getAccessor().invoke(output);
            if (value instanceof byte[] data) value = Map.of("base64", Base64.getEncoder().encodeToString(data));
            if (value != null || field.getType() == Object.class) fields.put(name(field), value);
        }
        return fields;
    }

    private static String answer(Map<?, ?> request) {
        Map<String, Object> reply = new TreeMap<>(Map.of("id", request.get("id")));
        try {
            reply.putAll(OPS.get((String) request.get("op")).call((Map<?, ?>) request.get("input")));
        } catch (Exception | StackOverflowError error) {
            reply.put("error", error.toString());
        }
        return Json.write(reply);
    }

    /** Answers requests until stdin closes. What the library prints goes to stderr. */
    static void serve(String name, String version) throws IOException {
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        PrintStream out = new PrintStream(System.out, true, UTF_8);
        System.setOut(System.err);
        Object greeting = Map.of("protocol", 1, "name", name, "version", version, "ops", List.copyOf(OPS.keySet()));
        for (String line = in.readLine(); line != null; line = in.readLine()) {
            Map<?, ?> request = (Map<?, ?>) Json.parse(line, true);
            out.print((request.containsKey("protocol") ? Json.write(greeting) : answer(request)) + "\n");
        }
    }
}

/** Java has no JSON. This small RFC 8785 carries the protocol, and can stand in for a library. */
final class Json {
    private static final Pattern SCALAR =
            Pattern.compile("null|true|false|-?(0|[1-9][0-9]*)(\\.[0-9]+)?([eE][+-]?[0-9]+)?");
    private static final Pattern ESCAPE = Pattern.compile("[\"\\\\bfnrt/]|u[0-9a-fA-F]{4}");
    private static final String ESCAPED = "\"\\\b\f\n\r\t";
    private static final String LETTERS = "\"\\bfnrt";

    private final String text;
    private final boolean keepsIntegers;
    private int at;

    private Json(String text, boolean keepsIntegers) {
        this.text = text;
        this.keepsIntegers = keepsIntegers;
    }

    static byte[] canonicalize(byte[] text) throws CharacterCodingException {
        return write(parse(Wire.utf8(text), false)).getBytes(UTF_8);
    }

    /** Numbers are Doubles. With `keepsIntegers`, a whole one is a Long or a BigInteger. */
    static Object parse(String text, boolean keepsIntegers) {
        Json parser = new Json(text, keepsIntegers);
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
        if (keepsIntegers && scalar.matches("0|-?[1-9][0-9]*")) {
            BigInteger whole = new BigInteger(scalar);
            return whole.bitLength() < Long.SIZE ? (Object) whole.longValue() : whole;
        }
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
