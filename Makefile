# `make build` and `make test` need only Go. `.ci/run` installs what the other targets need.

export CGO_ENABLED = 0

PREFIX  ?= $(HOME)/.local
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
BUILD    = go build -trimpath -ldflags '-X manetsweep/internal/version.stamp=$(VERSION)'

.PHONY: build test lint bench install

build:
	$(BUILD) -o bin/sweep ./cmd/sweep

test:
	go test ./...

lint:
	golangci-lint run

bench:
	go test -run '^$$' -bench . -benchmem ./benchmarks

install: build
	install -d '$(DESTDIR)$(PREFIX)/bin'
	install -m 755 bin/sweep '$(DESTDIR)$(PREFIX)/bin/sweep'
