package folder

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"manetsweep/internal/provenance"
	"manetsweep/store"
	"manetsweep/store/internal/claim"
)

// A program may add rows of a protocol only once it is among that protocol's writers, in the study's
// [store.Agreement]. It gets there by repeating some of the rows that other programs have stored. One
// process at a time does that and records the outcome, so the other shards of that program need not.

// program returns the hash of the program that makes the request, if it says.
func (r *Request) program() string {
	if len(r.Study.Builds) == 0 {
		return ""
	}
	return r.Study.Builds[0].Hash
}

func protocolsOf(d *store.Description) map[string]bool {
	protocols := map[string]bool{}
	for point := range d.Points {
		protocols[d.Protocol(point)] = true
	}
	return protocols
}

// toCheck returns the requested protocols of which the program may not add rows yet.
func (f *Folder) toCheck(d *store.Description) map[string]bool {
	if f.request.Check == nil {
		return nil
	}
	protocols := protocolsOf(f.request.Study)
	maps.DeleteFunc(protocols, func(protocol string, _ bool) bool {
		return !f.recheck[protocol] && slices.Contains(d.Agreements[protocol].Writers, f.request.program())
	})
	return protocols
}

// findUnchecked looks for rows that have come in without a check: from an earlier release, by copying,
// or from shards that began before there was anything to compare. That reads every part, which one of
// many shards must not do.
func (f *Folder) findUnchecked() {
	if f.request.Check == nil || f.request.Shard.Count > 1 {
		return
	}
	results, err := store.Open(f.request.Dir)
	if err != nil {
		return // later steps deal with a folder that is new or damaged
	}
	origins, _ := provenance.Origins(results)
	for protocol := range provenance.Unchecked(&results.Description, origins) {
		f.recheck[protocol] = true
	}
}

// check has the request compare its program with the rows that stay in the folder. It returns the
// agreements that hold after that.
func (f *Folder) check(ctx context.Context, p plan, others []claim.Claim) (map[string]store.Agreement, error) {
	protocols, program := f.toCheck(p.merged), f.request.program()
	if len(protocols) == 0 {
		return p.merged.Agreements, nil
	}
	makers := map[string][]string{} // of each protocol's rows
	if p.stored != nil {
		results, err := store.Open(f.request.Dir)
		if err != nil {
			return nil, err
		}
		origins, err := provenance.Origins(results)
		if err != nil {
			return nil, err
		}
		var foreign []provenance.Origin
		for _, origin := range origins {
			protocol := results.Protocol(origin.Point)
			if !protocols[protocol] || p.rerun && f.request.Rerun.Points[results.Points[origin.Point].ID] {
				continue
			}
			makers[protocol] = union(makers[protocol], origin.Program)
			if origin.Program != program {
				foreign = append(foreign, origin)
			}
		}
		if err := f.checkOnce(ctx, results, foreign); err != nil {
			return nil, err
		}
	}
	shardsRun := slices.ContainsFunc(others, func(c claim.Claim) bool { return parseShard(c.Role).Count > 0 })
	agreements := map[string]store.Agreement{}
	maps.Copy(agreements, p.merged.Agreements)
	for protocol := range protocols {
		agreements[protocol] = admit(agreements[protocol], program, makers[protocol], shardsRun)
	}
	return agreements, nil
}

// admit adds a program that has agreed with the makers of a protocol's rows.
func admit(old store.Agreement, program string, makers []string, shardsRun bool) store.Agreement {
	switch {
	case !shardsRun || len(old.Writers) == 0:
		// Any other program is checked again when it comes back, as there may be new points by then.
		return store.Agreement{Programs: union(makers, program), Writers: []string{program}}
	case len(makers) == 0:
		// Another program may be making the first rows now, and nothing shows that the two agree.
		return store.Agreement{Programs: old.Programs, Writers: union(old.Writers, program)}
	}
	return store.Agreement{Programs: union(old.Programs, append(makers, program)...), Writers: union(old.Writers, program)}
}

func union(list []string, more ...string) []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(list, more))))
}

// refusalFile holds the latest refusal by a check, after a line that says what was checked.
var refusalFile = filepath.Join(claim.Dir, "refusal")

// checkOnce calls the request's check, unless another shard has just been refused by the same one.
func (f *Folder) checkOnce(ctx context.Context, results *store.Study, origins []provenance.Origin) error {
	if len(origins) == 0 {
		return nil
	}
	if f.request.Shard.Count <= 1 {
		return f.request.Check(ctx, provenance.Only(results, origins))
	}
	sum := sha256.New()
	if err := json.NewEncoder(sum).Encode([]any{f.request.program(), results.Description, origins}); err != nil {
		return err
	}
	heading := fmt.Sprintf("%x\n", sum.Sum(nil))
	text, _ := os.ReadFile(f.path(refusalFile))
	if reason, same := strings.CutPrefix(string(text), heading); same {
		return &store.Refusal{Dir: f.request.Dir, Reason: reason}
	}
	err := f.request.Check(ctx, provenance.Only(results, origins))
	if refusal, refused := errors.AsType[*store.Refusal](err); refused {
		return cmp.Or(f.replace(refusalFile, strings.NewReader(heading+refusal.Reason)), err)
	}
	return err
}

// recordProgram adds the request's program to f.study, and reports whether it was new there.
func (f *Folder) recordProgram() (added bool) {
	for _, program := range f.request.Study.Programs {
		if !slices.Contains(f.study.Programs, program) {
			f.study.Programs, added = append(slices.Clip(f.study.Programs), program), true
		}
	}
	for _, build := range f.request.Study.Builds {
		if !slices.Contains(f.study.Builds, build) {
			f.study.Builds, added = append(slices.Clip(f.study.Builds), build), true
			f.study.Tables = markLacking(f.study.Tables, f.request.Study)
		}
	}
	return added
}

// markLacking marks as partial the columns that a program will leave empty.
func markLacking(tables []store.Table, program *store.Description) []store.Table {
	tables = slices.Clone(tables)
	for i, table := range tables {
		known := cmp.Or(program.Table(table.Name), &store.Table{})
		tables[i].Columns = slices.Clone(table.Columns)
		for k, column := range table.Columns {
			if known.Column(column.Name) == nil {
				tables[i].Columns[k].Partial = true
			}
		}
	}
	return tables
}
