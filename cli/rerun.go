package cli

import (
	"crypto/sha256"
	"fmt"
	"strings"

	urfave "github.com/urfave/cli/v2"

	"manetsweep/analysis"
	"manetsweep/grid"
	"manetsweep/store"
	"manetsweep/store/folder"
)

// rerun returns the stored points of a grid that --rerun chooses, or nil without that flag.
func (p *program) rerun(c *urfave.Context, g *grid.Grid, dir string) (*folder.Rerun, error) {
	if !c.IsSet("rerun") {
		return nil, nil
	}
	condition := c.String("rerun")
	if strings.TrimSpace(condition) == "" {
		return nil, badInputf("--rerun is empty; --rerun true chooses every point")
	}
	results, err := store.Open(dir)
	if err != nil {
		return nil, fmt.Errorf("--rerun: %w", err)
	}
	chosen, notes, err := analysis.Select(results, condition)
	if err = p.passOn(notes, err); err != nil {
		return nil, fmt.Errorf("--rerun: %w", err)
	}
	name, inGrid := sha256.New(), map[string]bool{}
	fmt.Fprintln(name, condition)
	for _, point := range g.Study.Points {
		inGrid[point.ID] = true
		fmt.Fprintln(name, point.ID)
	}
	rerun := &folder.Rerun{Points: map[string]bool{}, Name: fmt.Sprintf("%x", name.Sum(nil))}
	for i, point := range results.Points {
		if chosen[i] && inGrid[point.ID] {
			rerun.Points[point.ID] = true
		}
	}
	if len(rerun.Points) == 0 {
		if _, _, err := folder.Compare(dir, g.Whole(dir).Study); err != nil {
			return nil, err // it names what has changed, such as a file
		}
		return nil, badInputf("--rerun: the points of %s at which %s holds are not in this grid", dir, condition)
	}
	return rerun, nil
}
