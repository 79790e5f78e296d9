module canoncheck.test/ed25519-go

go 1.22

require canoncheck.test/serve v0.0.0

replace canoncheck.test/serve => ../../go-serve
