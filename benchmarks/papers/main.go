// Command papers repeats the five papers' experiments, judges their claims, and writes docs/papers.md and a page
// for each paper. `make papers` runs it. It resumes where it was stopped.
//
// Each file of claims/ states one paper's claims as data: see [paper] and [claim]. The work has four steps:
//
//  1. Run every grid of examples/papers as it is written.
//  2. Add replications where a claim is still undecided (replicate.go). The rule for a verdict is in rule.go,
//     and its risk, looks and margins are in design.go.
//  3. Find which omitted settings move a verdict (screen.go). The claims files make those their readings.
//  4. Write the pages (page.go), and a table of every comparison behind them (evidence.go).
package main

import (
	"context"
	"embed"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"time"
)

//go:embed claims
var published embed.FS

// A job says where the command reads and writes, and how it simulates.
type job struct {
	claims   fs.FS
	studies  *library
	root     string // the folder of README.md and docs
	simulate simulator
	limit    time.Duration // for adding replications
	log      io.Writer
}

func main() {
	grids := flag.String("grids", "examples/papers", "the folder of the grid files")
	results := flag.String("results", "results/papers", "the folder that gets a results folder for each grid, and claims.csv")
	program := flag.String("program", "bin/sweep", "the simulator; arguments after -- go to it")
	limit := flag.Duration("limit", time.Hour, "how long to go on adding replications")
	flag.Parse()
	j := job{
		claims:   published,
		studies:  newLibrary(*grids, *results),
		root:     ".",
		simulate: command(*program, flag.Args()),
		limit:    *limit,
		log:      os.Stderr,
	}
	if err := j.run(context.Background()); err != nil {
		fmt.Fprintln(os.Stderr, "papers:", err)
		os.Exit(1)
	}
}

func (j job) run(ctx context.Context) error {
	papers, err := readPapers(j.claims)
	if err != nil {
		return err
	}
	sections, err := planSections(papers, j.studies)
	if err != nil {
		return err
	}
	var findings []*finding
	for _, s := range sections {
		findings = append(findings, s.findings...)
		if err := j.runGrids(ctx, s.paper); err != nil {
			return err
		}
	}
	limited, cancel := context.WithTimeout(ctx, j.limit)
	defer cancel()
	if err := replicate(limited, findings, j.simulate, j.log); err != nil {
		return err
	}
	for _, s := range sections {
		if s.screen, err = screenPaper(s.paper, j.studies); err != nil {
			return err
		}
	}
	if err := writeEvidence(j.studies.results, sections); err != nil {
		return err
	}
	reportUndecided(j.log, sections)
	return writePages(j.root, sections)
}

// runGrids runs those of a paper's grids that lack any of the runs that they ask for.
func (j job) runGrids(ctx context.Context, p *paper) error {
	for _, name := range p.grids() {
		s, err := j.studies.study(name)
		if err != nil {
			return err
		}
		if s.load(macFrames) == nil {
			continue
		}
		fmt.Fprintln(j.log, s.path)
		s.forget()
		if err := j.simulate(ctx, s); err != nil {
			return err
		}
	}
	return nil
}

// command simulates with a program. When the time is up it interrupts the program, which saves its finished runs.
func command(program string, flags []string) simulator {
	return func(ctx context.Context, s *study, set ...string) error {
		args := append([]string{"--grid", s.path, "--out", s.dir, "--quiet"}, flags...)
		for _, each := range set {
			args = append(args, "--set", each)
		}
		run := exec.CommandContext(ctx, program, args...)
		run.Cancel = func() error { return run.Process.Signal(os.Interrupt) }
		output, err := run.CombinedOutput()
		if err != nil && ctx.Err() == nil {
			return fmt.Errorf("%s: %w\n%s", run, err, output)
		}
		return nil
	}
}
