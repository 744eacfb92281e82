# `make build`, `make test` and `make install` need only Go. `.ci/run` installs what the others need.

# Every target compiles the dependencies with the same flags, so they are compiled once. For that, the
# profile guides only our own packages. Its copy is named for its content, which the build cache does not read.
export CGO_ENABLED = 0
export GOFLAGS := $(shell go env GOFLAGS) -trimpath -pgo=off
PROFILE := bin/profile-$(firstword $(shell cksum < cmd/sweep/default.pgo)).pgo
GUIDED   = -gcflags 'manetsweep/...=-pgoprofile=$(PROFILE)'

PREFIX  ?= $(HOME)/.local
PROGRAM ?= bin/sweep
PYTHON  ?= python3
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
STAMP    = -X manetsweep/internal/version.stamp=$(VERSION)

DIST      ?= dist
PLATFORMS ?= linux-amd64 linux-arm64 darwin-arm64

.PHONY: build test lint bench pin pgo bench-compare validate validate-fidelity validate-speed
.PHONY: papers interop install dist reference fixture

build: $(PROFILE)
	go build $(GUIDED) -ldflags '$(STAMP)' -o '$(PROGRAM)' ./cmd/sweep

$(PROFILE):
	mkdir -p bin
	cp cmd/sweep/default.pgo $@

test:
	go test ./...

# The race detector, which needs a C compiler, on the tests in which goroutines share state.
# The memory guard is tried through the runner.
.PHONY: race
race: RACED = Faulty|SlowInstant|Neighbours|TakeTurns|BeganTogether|Overlapping|Displaced|DuringAMerge|Evicted|Clock
race:
	CGO_ENABLED=1 go test -race -vet=off ./store/internal/claim ./store/folder ./grid/runner -run '$(RACED)'

lint:
	golangci-lint run --build-tags faults
	go test ./internal/testkit/headers
	$(PYTHON) -m ruff check .
	$(PYTHON) -m mypy .

bench:
	go test -run '^$$' -bench . -benchmem ./benchmarks ./kernel/... ./grid/runner

# Renews the pinned digests and event counts, after an intended change. Read the diff.
pin:
	go test ./protocols ./benchmarks -run 'Digests|EventsForAFrame' -update

# Renews the profile by which go build optimises the program. A stale one costs only some speed.
pgo:
	mkdir -p bin
	go test ./benchmarks -run '^$$' -bench 'Protocol/^(aodv|dsr|aomdv|dsdv)$$' -benchtime 3s -o bin/profiled -cpuprofile bin/bases.prof
	go test ./benchmarks -run '^$$' -bench 'Protocol|Scale|TCP' -benchtime 0.5s -o bin/profiled -cpuprofile bin/all.prof
	go test ./benchmarks -run '^$$' -bench 'Standard/(olsr|aodv-ns3)' -benchtime 2s -o bin/profiled -cpuprofile bin/standards.prof
	go tool pprof -proto -symbolize=none bin/bases.prof bin/standards.prof bin/all.prof > cmd/sweep/default.pgo

# The working tree against a commit, by default the last release: make bench-compare [BASE=HEAD~1] [BENCH=Protocol/dsr]
bench-compare:
	go run ./benchmarks/compare -bench '$(or $(value BENCH),.)' -- '$(BASE)'

# Instructions for a frame with and without the vector loops, counted under QEMU: make instructions [ARCH=amd64]
.PHONY: instructions
instructions:
	go run ./benchmarks/instructions -arch $(or $(ARCH),arm64)

# Against ns-2 and ns-3. Both halves need Python 3.11, and the second both simulators and an idle machine.
validate: validate-fidelity
	$(MAKE) validate-speed

validate-fidelity: build
	$(PYTHON) benchmarks/ns2/peer.py fidelity
	$(PYTHON) benchmarks/ns3/peer.py fidelity

validate-speed: build
	$(PYTHON) benchmarks/ns2/peer.py speed $(if $(AT_LEAST),--at-least $(AT_LEAST))
	$(PYTHON) benchmarks/ns3/peer.py speed $(if $(NS3_AT_LEAST),--at-least $(NS3_AT_LEAST))

# The example of docs/adding-a-protocol.md is a module of its own, which ./... leaves out. It needs
# `go mod tidy` there whenever go.mod changes here.
.PHONY: own-protocol
own-protocol:
	cd examples/own-protocol && go test . && golangci-lint run && go build -o ../../bin/own-protocol .
	rm -rf bin/own-protocol-results
	bin/own-protocol --grid examples/own-protocol/grid.toml --out bin/own-protocol-results --quiet
	bin/own-protocol compare --baseline aodv --metric link_breaks --metric pdr bin/own-protocol-results

# docs/papers.md, its pages and their figures, from the grids of examples/papers. It resumes where it was stopped.
# FLAGS go to each run, as in FLAGS='--workers 1'. Undecided claims get more replications for at most LIMIT.
RESULTS ?= results/papers
LIMIT   ?= 1h
papers: build
	go run ./benchmarks/papers -results '$(RESULTS)' -limit '$(LIMIT)' -- $(FLAGS)
	bin/sweep --grid examples/speeds.toml --out '$(RESULTS)/speeds' --set replications=30 --quiet $(FLAGS)
	sh benchmarks/papers/figures.sh '$(RESULTS)'

# The five studies of docs/studies.md, into results/studies, with that page's figures and numbers.
.PHONY: studies test-studies
studies: build
	PATH="$$PWD/bin:$$PATH" examples/studies/run.sh results/studies docs/figures/studies

# The same with two replications, leaving the page's figures as they are.
test-studies: build
	rm -rf bin/studies
	PATH="$$PWD/bin:$$PATH" examples/studies/run.sh bin/studies bin/studies/figures --set replications=2 --quiet >/dev/null

# Tests against programs that we did not write: pandas, pyarrow, DuckDB, SciPy, Slurm, QEMU, Chromium, pip and
# Gymnasium. The guard on the Python package's names runs with them.
TESTS ?= interop compat
interop: build
	$(PYTHON) -m pytest $(TESTS)

# The README's picture of the viewer.
.PHONY: viewer-figure
viewer-figure: build
	$(PYTHON) interop/viewer_figure.py docs/figures/viewer.png

install: build
	install -d '$(DESTDIR)$(PREFIX)/bin'
	install -m 755 '$(PROGRAM)' '$(DESTDIR)$(PREFIX)/bin/sweep'

# For each platform, a static archive with the manual, the examples and the licence notices, and a Python wheel.
dist: $(PLATFORMS:%=dist-%)

dist-%: NAME = sweep-$(VERSION)-$*
dist-%: $(PROFILE)
	rm -rf '$(DIST)/$(NAME)'
	GOOS=$(word 1,$(subst -, ,$*)) GOARCH=$(word 2,$(subst -, ,$*)) GOAMD64=v1 \
		go build $(GUIDED) -ldflags '-s -w $(STAMP)' -o '$(DIST)/$(NAME)/sweep' ./cmd/sweep
	go run ./internal/archive '$*' '$(DIST)/$(NAME)'
	tar -C '$(DIST)' -czf '$(DIST)/$(NAME).tar.gz' '$(NAME)'
	SWEEP_RELEASE='$(DIST)/$(NAME)' SWEEP_PLATFORM='$*' SWEEP_VERSION='$(VERSION)' \
		$(PYTHON) -m pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir '$(DIST)' .
	rm -r '$(DIST)/$(NAME)'

# docs/reference.md, from the declarations of the keys, protocols and columns.
reference:
	go test ./grid/internal/catalog -run TestReference -update

# The stored folder of a new format version. That of an existing version is never written again.
fixture:
	go test ./store -run TestStoredFormats -create

# What the releases promised, as compat/doc.go lists it. `make test` includes this.
.PHONY: compat record-release
compat:
	go test ./compat/...

# Puts a commit under those guards, by building and running it: make record-release COMMIT=HEAD
record-release: RELEASE = $(or $(shell git rev-parse --verify --short=7 '$(COMMIT)^{commit}'),$(error COMMIT must name a commit))
record-release:
	source=$$(mktemp -d)/$(RELEASE) && trap 'rm -r "$${source%/*}"' EXIT && mkdir "$$source" && \
		git archive $(RELEASE) | tar -x -C "$$source" && \
		$(MAKE) -C "$$source" build VERSION=$(RELEASE) && \
		go test ./compat -count 1 -run TestRecordRelease -record "$$source"
