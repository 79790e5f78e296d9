module canoncheck.test/serve

go 1.22
