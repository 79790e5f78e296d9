// The tag keeps this file out of your library's own build.
//go:build canoncheck

// A canoncheck adapter. An op refuses its input by returning an error. A panic never passes.
package main

type input struct {
	JSON Bytes `json:"json"`
}

type output struct {
	Canonical Bytes `json:"canonical"`
}

func jcsCanonicalize(in input) (out output, err error) {
	out.Canonical, err = canonicalize(in.JSON) // YOUR LIBRARY: call it here.
	return out, err
}

func main() {
	op("jcs.canonicalize", jcsCanonicalize)
	serve("my-sdk", "0.1.0")
}
