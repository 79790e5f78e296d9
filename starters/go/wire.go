// The tag keeps this file out of your library's own build.
//go:build canoncheck

// canoncheck's adapter protocol: one JSON object a line on stdin and stdout.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"strings"
)

// Bytes is a field of bytes. It goes wherever a []byte does.
type Bytes []byte

// Raw is a field of JSON as it was sent, to unmarshal into your library's own type.
type Raw = json.RawMessage

type object = map[string]any

// encoding/json spells a []byte in base64.
type spelled struct {
	Base64 []byte `json:"base64"`
}

func (b Bytes) MarshalJSON() ([]byte, error) {
	// A nil slice would be written as null.
	return json.Marshal(spelled{append([]byte{}, b...)})
}

func (b *Bytes) UnmarshalJSON(text []byte) error {
	var field spelled
	err := json.Unmarshal(text, &field)
	*b = field.Base64
	return err
}

// What a stub returns. It is no refusal.
var errTodo = errors.New("this op is not written yet")

var ops = map[string]func(Raw) object{}

func op[I, O any](name string, call func(I) (O, error)) {
	ops[name] = func(fields Raw) object {
		var in I
		if err := json.Unmarshal(fields, &in); err != nil {
			return object{"error": err.Error()}
		}
		out, err := call(in)
		if errors.Is(err, errTodo) {
			return object{"error": err.Error()}
		} else if err != nil {
			return object{"reject": err.Error()}
		}
		return object{"output": out}
	}
}

// Has a refusal by this op sent as false in that output field.
func verdict(name, field string) {
	call := ops[name]
	ops[name] = func(fields Raw) object {
		reply := call(fields)
		if reply["reject"] != nil {
			return object{"output": object{"refusal": reply["reject"], field: false}}
		}
		return reply
	}
}

// For a library that documents a panic as its refusal, as crypto/ed25519 does for a key of the
// wrong length. Any other panic stays one. Start the op with:
//
//	defer refuseOnPanic(&err, "ed25519: bad ")
func refuseOnPanic(err *error, prefix string) {
	if cause := recover(); cause != nil {
		text := fmt.Sprint(cause)
		if !strings.HasPrefix(text, prefix) {
			panic(cause)
		}
		*err = errors.New(text)
	}
}

func answer(name string, fields Raw) (reply object) {
	defer func() {
		if cause := recover(); cause != nil {
			reply = object{"error": fmt.Sprint("panic: ", cause)}
		}
	}()
	return ops[name](fields)
}

// Answers requests until stdin closes. What the library prints goes to stderr.
func serve(name, version string) {
	in, out := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	os.Stdout = os.Stderr
	names := []string{}
	for each := range ops {
		names = append(names, each)
	}
	for {
		var request struct {
			Protocol int
			ID       int64
			Op       string
			Input    Raw
		}
		if err := in.Decode(&request); err == io.EOF {
			return
		} else if err != nil {
			log.Fatal(err)
		}
		reply := object{"protocol": 1, "name": name, "version": version, "ops": names}
		if request.Protocol == 0 {
			reply = answer(request.Op, request.Input)
			reply["id"] = request.ID
		}
		if err := out.Encode(reply); err != nil {
			log.Fatal(err)
		}
	}
}
