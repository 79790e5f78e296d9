// Package serve is adapter protocol 1, for the Go adapters in ../go.
//
// An adapter's go.mod reaches it with:
//
//	require canoncheck.test/serve v0.0.0
//	replace canoncheck.test/serve => ../../go-serve
package serve

import (
	"bufio"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"sort"
)

// Fields are an op's input or output. A value is []byte, or plain JSON. In an input, a number is a
// json.Number, so that no digit is lost.
type Fields map[string]any

// An Op answers one case. An error from Reject is a refusal; any other, or a panic, is an error.
type Op func(in Fields) (Fields, error)

// Ops are the ops of an adapter, by name.
type Ops map[string]Op

type refusal struct{ error }

// Reject marks err as the library's refusal of the input.
func Reject(err error) error { return refusal{err} }

// Get is the field of that name. It panics if the field is absent or is not a T.
func Get[T any](in Fields, name string) T {
	value, ok := in[name].(T)
	if !ok {
		panic(fmt.Sprintf("input field %q is %T, not %T", name, in[name], value))
	}
	return value
}

// Bytes is Get for a field of bytes.
func (in Fields) Bytes(name string) []byte { return Get[[]byte](in, name) }

// Text is Get for a JSON string.
func (in Fields) Text(name string) string { return Get[string](in, name) }

// Version is that of a module which this program was built with, or "unknown".
func Version(module string) string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, dep := range info.Deps {
			if dep.Path == module {
				return dep.Version
			}
		}
	}
	return "unknown"
}

// Serve answers requests until stdin closes.
func Serve(name, version string, ops Ops) {
	if err := loop(os.Stdin, os.Stdout, name, version, ops); err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", name, err)
		os.Exit(2)
	}
}

type request struct {
	Protocol *int            `json:"protocol"`
	ID       json.RawMessage `json:"id"`
	Op       string          `json:"op"`
	Input    Fields          `json:"input"`
}

func loop(from io.Reader, to io.Writer, name, version string, ops Ops) error {
	requests := json.NewDecoder(bufio.NewReader(from))
	requests.UseNumber()
	replies := json.NewEncoder(to)
	for {
		var next request
		if err := requests.Decode(&next); err == io.EOF {
			return nil
		} else if err != nil {
			return fmt.Errorf("unreadable request: %w", err)
		}
		var reply map[string]any
		if next.Protocol != nil {
			reply = map[string]any{"protocol": 1, "name": name, "version": version, "ops": ops.names()}
		} else {
			kind, value := ops.answer(next)
			reply = map[string]any{"id": next.ID, kind: value}
		}
		if err := replies.Encode(reply); err != nil {
			return err
		}
	}
}

func (ops Ops) names() []string {
	names := make([]string, 0, len(ops))
	for name := range ops {
		names = append(names, name)
	}
	sort.Strings(names)
	return names
}

// answer gives the reply's member: "output", "reject" or "error", and its value.
func (ops Ops) answer(asked request) (kind string, value any) {
	defer func() {
		if cause := recover(); cause != nil {
			kind, value = "error", fmt.Sprint("panic: ", cause)
		}
	}()
	output, err := ops.run(asked)
	switch {
	case err == nil:
		return "output", output
	case errors.As(err, new(refusal)):
		return "reject", err.Error()
	default:
		return "error", err.Error()
	}
}

func (ops Ops) run(asked request) (json.RawMessage, error) {
	op, ok := ops[asked.Op]
	if !ok {
		return nil, fmt.Errorf("unknown op %q", asked.Op)
	}
	for name, value := range asked.Input {
		wrapped, _ := value.(map[string]any)
		if text, ok := wrapped["base64"].(string); ok && len(wrapped) == 1 {
			bytes, err := base64.StdEncoding.DecodeString(text)
			if err != nil {
				return nil, fmt.Errorf("input field %q: %w", name, err)
			}
			asked.Input[name] = bytes
		}
	}
	output, err := op(asked.Input)
	if err != nil {
		return nil, err
	}
	encoded := make(Fields, len(output))
	for name, value := range output {
		if bytes, ok := value.([]byte); ok {
			value = map[string]string{"base64": base64.StdEncoding.EncodeToString(bytes)}
		}
		encoded[name] = value
	}
	return json.Marshal(encoded)
}
