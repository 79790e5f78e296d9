// A canoncheck adapter: one JSON object a line on stdin and stdout. Send logs to stderr.
package main

import (
	"encoding/json"
	"io"
	"log"
	"os"
)

type object = map[string]any

// A field of bytes. encoding/json spells a []byte in base64.
type bytesField struct {
	Base64 []byte `json:"base64"`
}

type request struct {
	Protocol int
	ID       int64
	Op       string
	Input    json.RawMessage
}

func jcsCanonicalize(id int64, raw json.RawMessage) object {
	var input struct{ JSON bytesField }
	if err := json.Unmarshal(raw, &input); err != nil {
		return object{"id": id, "error": err.Error()}
	}
	canonical, err := canonicalize(input.JSON.Base64) // YOUR LIBRARY: call it here.
	if err != nil {
		return object{"id": id, "reject": err.Error()}
	}
	// A nil slice would be written as null.
	return object{"id": id, "output": object{"canonical": bytesField{append([]byte{}, canonical...)}}}
}

func answer(r request) object {
	switch {
	case r.Protocol != 0:
		return object{"protocol": 1, "name": "my-sdk", "version": "0.1.0", "ops": []string{"jcs.canonicalize"}}
	case r.Op == "jcs.canonicalize":
		return jcsCanonicalize(r.ID, r.Input)
	}
	return object{"id": r.ID, "error": "no such op"}
}

func main() {
	in, out := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	for {
		var r request
		if err := in.Decode(&r); err == io.EOF {
			return
		} else if err != nil {
			log.Fatal(err)
		}
		if err := out.Encode(answer(r)); err != nil {
			log.Fatal(err)
		}
	}
}
