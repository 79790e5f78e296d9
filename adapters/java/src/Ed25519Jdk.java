import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyFactory;
import java.security.Signature;
import java.security.SignatureException;
import java.security.spec.EdECPrivateKeySpec;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.NamedParameterSpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.HexFormat;
import java.util.Map;

/** The `ed25519` suite against the JDK, which has no call that derives a public key. */
final class Ed25519Jdk {
    private static final String ALGORITHM = "Ed25519";

    private Ed25519Jdk() {}

    private static Map<String, Object> sign(Serve.Input input) throws GeneralSecurityException, Serve.Reject {
        var seed = new EdECPrivateKeySpec(NamedParameterSpec.ED25519, input.bytes("seed"));
        Signature signer = Signature.getInstance(ALGORITHM);
        try {
            signer.initSign(KeyFactory.getInstance(ALGORITHM).generatePrivate(seed));
        } catch (InvalidKeySpecException | InvalidKeyException refusal) {
            throw new Serve.Reject(refusal);
        }
        signer.update(input.bytes("message"));
        return Map.of("signature", signer.sign());
    }

    private static Map<String, Object> verify(Serve.Input input) throws GeneralSecurityException, Serve.Reject {
        byte[] algorithm = HexFormat.of().parseHex("300506032b6570");
        byte[] bits = der(0x03, new byte[1], input.bytes("public_key"));
        var key = new X509EncodedKeySpec(der(0x30, algorithm, bits));
        Signature verifier = Signature.getInstance(ALGORITHM);
        try {
            verifier.initVerify(KeyFactory.getInstance(ALGORITHM).generatePublic(key));
        } catch (InvalidKeySpecException | InvalidKeyException refusal) {
            throw new Serve.Reject(refusal);
        }
        verifier.update(input.bytes("message"));
        try {
            return Map.of("valid", verifier.verify(input.bytes("signature")));
        } catch (SignatureException undecodable) {
            return Map.of("valid", false);
        }
    }

    /** The JDK takes a key's bytes only inside the DER of RFC 8410, 4. */
    private static byte[] der(int tag, byte[] first, byte[] second) {
        int length = first.length + second.length;
        if (length > 127) throw new IllegalArgumentException("the key is too long for this adapter");
        var out = new ByteArrayOutputStream();
        out.write(tag);
        out.write(length);
        out.writeBytes(first);
        out.writeBytes(second);
        return out.toByteArray();
    }

    public static void main(String[] arguments) throws IOException {
        Serve.serve("jdk", System.getProperty("java.version"),
                Map.of("ed25519.sign", Ed25519Jdk::sign, "ed25519.verify", Ed25519Jdk::verify));
    }
}
