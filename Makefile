# `make build` and `make test` need only Go. `.ci/run` installs what the other targets need.

export CGO_ENABLED = 0

PREFIX  ?= $(HOME)/.local
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
BUILD    = go build -ldflags '-X manetsweep/internal/version.stamp=$(VERSION)'

.PHONY: build test lint bench pin bench-compare validate validate-fidelity validate-speed install

build:
	$(BUILD) -o bin/sweep ./cmd/sweep

test:
	go test ./...

lint:
	golangci-lint run

bench:
	go test -run '^$$' -bench . -benchmem ./benchmarks ./kernel/...

# Renews the pinned digests and event counts, after an intended change. Read the diff.
pin:
	go test ./protocols ./benchmarks -run 'Digests|EventsForAFrame' -update

# The working tree against a commit: make bench-compare BASE=HEAD~1 [BENCH=Protocol/dsr]
bench-compare:
	go run ./benchmarks/compare -bench '$(or $(value BENCH),.)' -- '$(BASE)'

# Against ns-2. Both halves need Python 3.11, and the second ns-2 itself and an idle machine.
validate: validate-fidelity
	$(MAKE) validate-speed

validate-fidelity: build
	python3 benchmarks/ns2/peer.py fidelity

validate-speed: build
	python3 benchmarks/ns2/peer.py speed $(if $(AT_LEAST),--at-least $(AT_LEAST))

# The example of docs/adding-a-protocol.md is a module of its own, which ./... leaves out. It needs
# `go mod tidy` there whenever go.mod changes here.
.PHONY: own-protocol
own-protocol:
	cd examples/own-protocol && go test . && golangci-lint run && go build -o ../../bin/own-protocol .
	rm -rf bin/own-protocol-results
	bin/own-protocol --grid examples/own-protocol/grid.toml --out bin/own-protocol-results --quiet
	bin/own-protocol compare --baseline aodv --metric link_breaks --metric pdr bin/own-protocol-results

install: build
	install -d '$(DESTDIR)$(PREFIX)/bin'
	install -m 755 bin/sweep '$(DESTDIR)$(PREFIX)/bin/sweep'
