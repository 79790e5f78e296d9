// The `jws` suite against go-jose.
package main

import (
	"crypto"
	"encoding/base64"
	"encoding/json"

	"canoncheck.test/serve"
	jose "github.com/go-jose/go-jose/v4"
)

var algorithms = []jose.SignatureAlgorithm{jose.EdDSA}

// refusing makes an op of a function whose errors are all the library's.
func refusing(op serve.Op) serve.Op {
	return func(in serve.Fields) (serve.Fields, error) {
		output, err := op(in)
		if err != nil {
			return nil, serve.Reject(err)
		}
		return output, nil
	}
}

func load[T any](text []byte) (T, error) {
	var value T
	err := json.Unmarshal(text, &value)
	return value, err
}

func sign(in serve.Fields) (serve.Fields, error) {
	key, err := load[jose.JSONWebKey](in.Bytes("jwk"))
	if err != nil {
		return nil, err
	}
	// Its JSON writer takes the standard library's json.Number for a string, so numbers go as floats.
	given, _ := json.Marshal(in["header"])
	header, err := load[serve.Fields](given)
	if err != nil {
		panic(err)
	}
	options := new(jose.SignerOptions)
	for name, value := range header {
		if name != "alg" {
			options.WithHeader(jose.HeaderKey(name), value)
		}
	}
	algorithm := jose.SignatureAlgorithm(header.Text("alg"))
	signer, err := jose.NewSigner(jose.SigningKey{Algorithm: algorithm, Key: key}, options)
	if err != nil {
		return nil, err
	}
	signed, err := signer.Sign(in.Bytes("payload"))
	if err != nil {
		return nil, err
	}
	serialize := signed.CompactSerialize
	if in["detached"] == true {
		serialize = signed.DetachedCompactSerialize
	}
	text, err := serialize()
	return serve.Fields{"jws": []byte(text)}, err
}

func parse(in serve.Fields) (*jose.JSONWebSignature, error) {
	text := string(in.Bytes("jws"))
	if _, isDetached := in["payload"]; isDetached {
		return jose.ParseDetached(text, in.Bytes("payload"), algorithms)
	}
	return jose.ParseSignedCompact(text, algorithms)
}

// verifyWith verifies against the key or the key set in a field.
func verifyWith[Keys any](name string) serve.Op {
	return func(in serve.Fields) (serve.Fields, error) {
		keys, err := load[Keys](in.Bytes(name))
		if err != nil {
			return nil, err
		}
		signed, err := parse(in)
		if err != nil {
			return nil, err
		}
		payload, err := signed.Verify(keys)
		return serve.Fields{"payload": payload}, err
	}
}

func thumbprint(in serve.Fields) (serve.Fields, error) {
	key, err := load[jose.JSONWebKey](in.Bytes("jwk"))
	if err != nil {
		return nil, err
	}
	digest, err := key.Thumbprint(crypto.SHA256)
	return serve.Fields{"thumbprint": base64.RawURLEncoding.EncodeToString(digest)}, err
}

func main() {
	serve.Serve("go-jose", serve.Version("github.com/go-jose/go-jose/v4"), serve.Ops{
		"jws.sign":        refusing(sign),
		"jws.verify":      refusing(verifyWith[jose.JSONWebKey]("jwk")),
		"jws.verify_jwks": refusing(verifyWith[jose.JSONWebKeySet]("jwks")),
		"jws.thumbprint":  refusing(thumbprint),
	})
}
