// The `jcs` suite against github.com/gowebpki/jcs, which takes the text itself.
package main

import (
	"canoncheck.test/serve"
	"github.com/gowebpki/jcs"
)

func canonicalize(in serve.Fields) (serve.Fields, error) {
	canonical, err := jcs.Transform(in.Bytes("json"))
	if err != nil {
		return nil, serve.Reject(err)
	}
	return serve.Fields{"canonical": canonical}, nil
}

func main() {
	version := serve.Version("github.com/gowebpki/jcs")
	serve.Serve("gowebpki-jcs", version, serve.Ops{"jcs.canonicalize": canonicalize})
}
