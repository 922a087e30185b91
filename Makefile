# `make demo` runs the main job, and `make test` the tests; both need only Go.
# docs/contributing.md describes the rest.
export CGO_ENABLED := 0
# Property tests draw the same cases each time, except in `make stress`.
export RAPID_SEED ?= 1

# The linter takes minutes to build, so it is kept here under a checksum of its sources.
TOOLS ?= $(shell go env GOCACHE)-emplace-tools
LINT := $(TOOLS)/lint-$(shell (go version; cat tools/lint/*) | cksum | cut -d' ' -f1)

TEMPORAL ?= temporal
VERSION ?= $(shell git describe --tags --always --dirty)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
FUZZTIME ?= 1m
CASES ?= .

.PHONY: build demo test stress test-outside test-cluster test-install lint lint-tools fuzz bench docs promise pictures dist testdata

build:
	go build -o bin/ ./cmd/emplace

demo: build
	bin/emplace demo

test:
	go test ./...

stress:
	RAPID_SEED=0 RAPID_CHECKS=5000 go test -count=1 -timeout 1h ./...

test-outside: testdata
	go test -count=1 -timeout 40m -run Outside ./...

test-cluster:
	EMPLACE_TEMPORAL=$(TEMPORAL) go test -count=1 -v -run Cluster ./cmd/emplace

test-install: dist
	tools/test-install $(VERSION)

lint: $(LINT)
	@untidy=$$(gofmt -l $$(git ls-files '*.go')); [ -z "$$untidy" ] || { echo "gofmt would change: $$untidy"; exit 1; }
	go vet ./...
	$(LINT) run ./...

lint-tools:
	npx --prefix tools/js tsc -p tools/js

fuzz:
	go test -list '^Fuzz' ./... | awk '/^Fuzz/ {names[++n] = $$1} /^ok/ {for (; n; n--) print $$2, names[n]}' | \
		while read -r package name; do go test $$package -run '^$$' -fuzz "^$$name$$" -fuzztime $(FUZZTIME) || exit; done

bench: testdata
	go run ./bench -cases '$(CASES)' $(PACKAGES)

docs:
	go test ./docs -run Reference -update

promise:
	go test ./cmd/emplace -run Promised -promise

pictures: build
	node tools/js/pictures.js bin/emplace docs/images

dist:
	tools/dist $(VERSION) $(PLATFORMS)

testdata:
	@[ -d "$$EMPLACE_TESTDATA" ] || { echo "set EMPLACE_TESTDATA to the folder of test data; see docs/contributing.md"; exit 1; }

$(LINT):
	go -C tools/lint build -o $@ github.com/golangci/golangci-lint/v2/cmd/golangci-lint
