/** A canoncheck adapter. An op refuses its input by throwing; Wire lists what counts as a bug. */
public final class Adapter {
    private Adapter() {}

    record Input(byte[] json) {}

    record Output(byte[] canonical) {}

    static Output canonicalize(Input in) throws Exception {
        // If your library takes text, give it Wire.utf8(in.json()). Its jars go in lib/.
        return new Output(Json.canonicalize(in.json())); // YOUR LIBRARY: call it here.
    }

    public static void main(String[] arguments) throws Exception {
        Wire.op("jcs.canonicalize", Input.class, Adapter::canonicalize);
        Wire.serve("my-sdk", "0.1.0");
    }
}
