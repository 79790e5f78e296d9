// The `ed25519` suite against Go's crypto/ed25519.
package main

import (
	"crypto/ed25519"
	"errors"
	"runtime"
	"strings"

	"canoncheck.test/serve"
)

// refusing makes a refusal of the panic that the package documents for a seed or a key of the
// wrong length. Any other panic stays one.
func refusing(op func(serve.Fields) serve.Fields) serve.Op {
	return func(in serve.Fields) (out serve.Fields, err error) {
		defer func() {
			cause := recover()
			if text, _ := cause.(string); strings.HasPrefix(text, "ed25519: bad ") {
				err = serve.Reject(errors.New(text))
			} else if cause != nil {
				panic(cause)
			}
		}()
		return op(in), nil
	}
}

func derive(in serve.Fields) serve.Fields {
	key := ed25519.NewKeyFromSeed(in.Bytes("seed")).Public().(ed25519.PublicKey)
	return serve.Fields{"public_key": []byte(key)}
}

func sign(in serve.Fields) serve.Fields {
	key := ed25519.NewKeyFromSeed(in.Bytes("seed"))
	return serve.Fields{"signature": ed25519.Sign(key, in.Bytes("message"))}
}

func verify(in serve.Fields) serve.Fields {
	valid := ed25519.Verify(in.Bytes("public_key"), in.Bytes("message"), in.Bytes("signature"))
	return serve.Fields{"valid": valid}
}

func main() {
	serve.Serve("go-ed25519", runtime.Version(), serve.Ops{
		"ed25519.derive": refusing(derive),
		"ed25519.sign":   refusing(sign),
		"ed25519.verify": refusing(verify),
	})
}
