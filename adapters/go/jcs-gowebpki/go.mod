module canoncheck.test/jcs-gowebpki

go 1.22

require canoncheck.test/serve v0.0.0

require github.com/gowebpki/jcs v1.0.2

replace canoncheck.test/serve => ../../go-serve
