package serve

import (
	"errors"
	"strings"
	"testing"
)

func TestEachKindOfReply(t *testing.T) {
	ops := Ops{
		"echo":   func(in Fields) (Fields, error) { return Fields{"b": in.Bytes("b")[1:], "n": in["n"]}, nil },
		"refuse": func(Fields) (Fields, error) { return nil, Reject(errors.New("no")) },
		"break":  func(Fields) (Fields, error) { return nil, errors.New("oops") },
	}
	for asked, want := range map[string]string{
		`{"protocol":1}`: `{"name":"x","ops":["break","echo","refuse"],"protocol":1,"version":"2"}`,
		`{"id":1,"op":"echo","input":{"b":{"base64":"AP8="},"n":9007199254740993}}`: `{"id":1,"output":{"b":{"base64":"/w=="},"n":9007199254740993}}`,
		`{"id":2,"op":"refuse","input":{}}`:                                         `{"id":2,"reject":"no"}`,
		`{"id":3,"op":"break","input":{}}`:                                          `{"error":"oops","id":3}`,
		`{"id":4,"op":"echo","input":{"b":""}}`:                                     `{"error":"panic: input field \"b\" is string, not []uint8","id":4}`,
		`{"id":5,"op":"other","input":{}}`:                                          `{"error":"unknown op \"other\"","id":5}`,
	} {
		var got strings.Builder
		if err := loop(strings.NewReader(asked), &got, "x", "2", ops); err != nil || got.String() != want+"\n" {
			t.Errorf("%s gave %s (%v), want %s", asked, got.String(), err, want)
		}
	}
}
