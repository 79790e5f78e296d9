// The tag keeps this file out of your library's own build.
//go:build canoncheck

// A small RFC 8785 that stands in for your library. Once the adapter calls yours, delete it,
// and its name in canoncheck.toml.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"sort"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Matches each escape. Only a lone surrogate, which encoding/json would replace, fills the group.
var escape = regexp.MustCompile(`(?i)\\ud[89ab]..\\ud[c-f]..|(\\ud[89a-f]..)|\\.`)

func canonicalize(text []byte) ([]byte, error) {
	if !utf8.Valid(text) {
		return nil, errors.New("invalid UTF-8")
	}
	for _, match := range escape.FindAllSubmatch(text, -1) {
		if match[1] != nil {
			return nil, errors.New("a lone surrogate")
		}
	}
	var value any
	if err := json.Unmarshal(text, &value); err != nil {
		return nil, err
	}
	return []byte(write(value)), nil
}

func write(value any) string {
	var parts []string
	switch value := value.(type) {
	case string:
		return quote(value)
	case []any:
		for _, item := range value {
			parts = append(parts, write(item))
		}
		return "[" + strings.Join(parts, ",") + "]"
	case map[string]any:
		for name := range value {
			parts = append(parts, name)
		}
		sort.Slice(parts, func(a, b int) bool { return codeUnits(parts[a]) < codeUnits(parts[b]) })
		for at, name := range parts {
			parts[at] = quote(name) + ":" + write(value[name])
		}
		return "{" + strings.Join(parts, ",") + "}"
	}
	if value == 0.0 {
		return "0"
	}
	// encoding/json lays out numbers as ECMAScript does.
	text, _ := json.Marshal(value)
	return string(text)
}

func codeUnits(text string) string {
	var bytes []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		bytes = append(bytes, byte(unit>>8), byte(unit))
	}
	return string(bytes)
}

func quote(text string) string {
	var out strings.Builder
	for _, c := range text {
		if at := strings.IndexRune("\"\\\b\f\n\r\t", c); at >= 0 {
			out.WriteString(`\` + `"\bfnrt`[at:at+1])
		} else if c < 0x20 {
			fmt.Fprintf(&out, `\u%04x`, c)
		} else {
			out.WriteRune(c)
		}
	}
	return `"` + out.String() + `"`
}
