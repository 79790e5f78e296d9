module canoncheck.test/go-jose

go 1.24.0

require github.com/go-jose/go-jose/v4 v4.1.9

require canoncheck.test/serve v0.0.0

replace canoncheck.test/serve => ../../go-serve
