package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"golang.org/x/perf/benchfmt"
)

// A benchmark is one leaf of one version's benchmarks, and what its runs have measured.
type benchmark struct {
	pkg, name   string // as in "benchmarks" and "Protocol/aodv"
	binary, dir string
	seconds     []float64            // of CPU time for one iteration, by round
	values      map[string][]float64 // what it reported itself, by unit and round
}

func (b *benchmark) fullName() string { return b.pkg + "." + b.name }

func output(ctx context.Context, dir, name string, args ...string) (string, error) {
	text, _, err := outputAndCPU(ctx, dir, name, args...)
	return text, err
}

func outputAndCPU(ctx context.Context, dir, name string, args ...string) (string, time.Duration, error) {
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &stdout, &stderr
	err := cmd.Run()
	if ctx.Err() != nil {
		return "", 0, context.Cause(ctx)
	}
	if err != nil {
		return "", 0, fmt.Errorf("%s %s: %w\n%s%s", filepath.Base(name), strings.Join(args, " "), err, &stdout, &stderr)
	}
	return stdout.String(), cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), nil
}

// releases has a folder for each release, which is named for its commit.
const releases = "compat/testdata/releases"

// lastRelease returns the released commit that descends from all the others.
func lastRelease(ctx context.Context, root string) (string, error) {
	folders, err := os.ReadDir(filepath.Join(root, releases))
	if err != nil {
		return "", fmt.Errorf("no release is recorded, so name a commit: %w", err)
	}
	args := []string{"rev-list", "--topo-order", "--max-count=1", "--abbrev-commit"}
	for _, folder := range folders {
		args = append(args, folder.Name())
	}
	commit, err := output(ctx, root, "git", args...)
	return strings.TrimSpace(commit), err
}

// checkOut puts a commit's files in a new folder, and leaves the repository as it is.
func checkOut(ctx context.Context, root, ref, folder string) error {
	commit, err := output(ctx, root, "git", "rev-parse", "--verify", "--end-of-options", ref+"^{commit}")
	if err != nil {
		return fmt.Errorf("%q names no commit: %w", ref, err)
	}
	if _, err := output(ctx, root, "git", "clone", "--quiet", "--shared", "--no-checkout", ".", folder); err != nil {
		return err
	}
	_, err = output(ctx, folder, "git", "checkout", "--quiet", "--detach", strings.TrimSpace(commit))
	return err
}

// build compiles the packages under root that have benchmarks, and lists those that match a pattern.
func build(ctx context.Context, root, scratch, pattern string) (found []*benchmark, err error) {
	packages, err := packagesWithBenchmarks(ctx, root)
	if err != nil {
		return nil, err
	}
	for _, pkg := range packages {
		folder, err := os.MkdirTemp(scratch, "bin")
		if err != nil {
			return nil, err
		}
		whole := benchmark{pkg: pkg, binary: filepath.Join(folder, filepath.Base(pkg)+".test"), dir: filepath.Join(root, pkg)}
		if _, err := output(ctx, whole.dir, "go", "test", "-c", "-vet=off", "-o", whole.binary); err != nil {
			return nil, err
		}
		// Only running them tells the names of sub-benchmarks.
		results, _, err := whole.run(ctx, pattern, "1x")
		if err != nil {
			return nil, err
		}
		for _, result := range results {
			leaf := whole
			leaf.name, leaf.values = result.Name.String(), map[string][]float64{}
			found = append(found, &leaf)
		}
	}
	return found, nil
}

var declaresBenchmark = regexp.MustCompile(`(?m)^func Benchmark`)

// packagesWithBenchmarks gives the folders of root's module that have a benchmark, relative to root.
func packagesWithBenchmarks(ctx context.Context, root string) (packages []string, err error) {
	const eachTestFile = `{{range .TestGoFiles}}{{$.ImportPath}}/{{.}} {{end}}{{range .XTestGoFiles}}{{$.ImportPath}}/{{.}} {{end}}`
	files, err := output(ctx, root, "go", "list", "-f", eachTestFile, "./...")
	if err != nil {
		return nil, err
	}
	for file := range strings.FieldsSeq(files) {
		_, file, _ = strings.Cut(file, "/") // the module's name is one word
		source, err := os.ReadFile(filepath.Join(root, file))
		if err != nil {
			return nil, err
		}
		if declaresBenchmark.Match(source) {
			packages = append(packages, path.Dir(file))
		}
	}
	return slices.Compact(packages), nil
}

func (b *benchmark) run(ctx context.Context, pattern, benchtime string) (results []*benchfmt.Result, cpu time.Duration, err error) {
	text, cpu, err := outputAndCPU(ctx, b.dir, b.binary,
		"-test.run=^$", "-test.bench="+pattern, "-test.benchtime="+benchtime, "-test.benchmem", "-test.cpu=1")
	if err != nil {
		return nil, 0, err
	}
	reader := benchfmt.NewReader(strings.NewReader(text), b.pkg)
	for reader.Scan() {
		switch record := reader.Result().(type) {
		case *benchfmt.Result:
			results = append(results, record.Clone())
		case *benchfmt.SyntaxError:
			return nil, 0, record
		}
	}
	return results, cpu, reader.Err()
}
