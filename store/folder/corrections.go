package folder

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"manetsweep/internal/canon"
	"manetsweep/store"
	"manetsweep/store/internal/part"
)

// A point's rows must all come from one model: that of the corrections which it is described with.

// CheckRun returns a [*store.Refusal] if a run of the study in dir was simulated otherwise than wanted
// would do it: with other corrections, or other defaults. The folder's other points do not matter.
func CheckRun(dir string, wanted *store.Description, runID string) error {
	stored, err := store.Describe(dir)
	if err != nil {
		return err
	}
	if err := checkModel(dir, stored); err != nil {
		return err
	}
	was, _, inStored := stored.Locate(runID)
	is, _, inWanted := wanted.Locate(runID)
	var reason string
	switch {
	case !inStored:
		reason = fmt.Sprintf("has no run %q", runID)
	case !inWanted:
		reason = cmp.Or(reread(dir, stored, wanted),
			fmt.Sprintf("has a grid that does not give run %s: %s", runID, whatChanged(stored, wanted)))
	default:
		reason = mismatch(stored, was, wanted, is)
		if reason != "" {
			// A run that failed is replayed to see whether a correction has mended it.
			if held, err := pointsWithRows(dir, stored); err != nil || !held[was] {
				return err
			}
		} else if err := sameDefaults(stored, wanted); err != nil {
			reason = "holds another study: " + err.Error()
		}
	}
	if reason == "" {
		return nil
	}
	return &store.Refusal{Dir: dir, Reason: reason}
}

// whatChanged says why a folder's own grid, which gave wanted, does not give all the stored runs.
// Files come first, as a movement file also decides keys such as nodes.
func whatChanged(stored, wanted *store.Description) string {
	given, ofFile := inputsOf(wanted), map[string]bool{}
	for _, old := range stored.Files {
		ofFile[old.Key] = true
		if given.like(&old) == nil && wanted.Setting(old.Key) != nil {
			return fmt.Sprintf("%s does not give the content that %s had when the runs were made", old.Key, old.Copy)
		}
	}
	if err := sameDefaults(stored, wanted); err != nil {
		return err.Error()
	}
	for _, setting := range slices.Concat(stored.Settings, wanted.Settings) {
		was, is := stored.Setting(setting.Key), wanted.Setting(setting.Key)
		renamed := ofFile[setting.Key] && is != nil // the grid names the folder's copy
		if !renamed && !ofOutput(setting.Key) && !sameValues(was, is) {
			return fmt.Sprintf("%s was %s, and is %s in %s", setting.Key, brief(was), brief(is), canon.GridFile)
		}
	}
	return "it, a file that it names, or a key's default has changed"
}

func checkModel(dir string, stored *store.Description) error {
	if stored.Model == canon.FirstModel || stored.Model == canon.CorrectedModel {
		return nil
	}
	return &store.Refusal{Dir: dir, Reason: fmt.Sprintf("was simulated with model version %d, which this program does not have", stored.Model)}
}

// recorrect returns stored, with wanted's corrections at the points that they share. It refuses if
// that would change a point which has rows.
func recorrect(dir string, stored, wanted *store.Description) (*store.Description, error) {
	updated, index := stored, newIndex(stored)
	var held []bool
	for is, point := range wanted.Points {
		was, shared := index.Point(point.ID)
		if !shared {
			continue
		}
		reason := mismatch(stored, was, wanted, is)
		if reason == "" {
			continue
		}
		if held == nil {
			var err error
			if held, err = pointsWithRows(dir, stored); err != nil {
				return nil, err
			}
			updated = new(*stored)
			updated.Points = slices.Clone(stored.Points)
		}
		if held[was] {
			return nil, refuseMixing(dir, reason+" --rerun sets aside the rows of the points that you choose, and does them again.")
		}
		updated.Points[was].Corrections = point.Corrections
	}
	if updated != stored {
		listCorrections(updated, slices.Concat(wanted.Corrections, stored.Corrections))
	}
	return updated, nil
}

func refuseMixing(dir, reason string) error {
	return &store.Refusal{Dir: dir, Reason: reason + " The folder can still be read; to run this grid, choose another with --out"}
}

// listCorrections gives a study those of the known corrections that its points name.
func listCorrections(d *store.Description, known []store.Correction) {
	d.Corrections, d.Model = nil, canon.FirstModel
	for _, c := range known {
		if !lists(d, c.Name) && slices.ContainsFunc(d.Points, func(p store.Point) bool { return slices.Contains(p.Corrections, c.Name) }) {
			d.Corrections, d.Model = append(d.Corrections, c), canon.CorrectedModel
		}
	}
}

func lists(d *store.Description, name string) bool {
	return slices.ContainsFunc(d.Corrections, func(c store.Correction) bool { return c.Name == name })
}

// mismatch says how the corrections of a stored point differ from those that it would have in wanted.
func mismatch(stored *store.Description, was int, wanted *store.Description, is int) string {
	had, has := stored.Points[was].Corrections, wanted.Points[is].Corrections
	if slices.Equal(had, has) {
		return ""
	}
	where := cmp.Or(stored.Label(was), "its one point")
	if lacking := without(had, has); len(lacking) > 0 {
		return fmt.Sprintf("was simulated at %s with what this program lacks: %s", where, tell(stored, lacking))
	}
	if later := without(has, had); len(later) > 0 {
		return fmt.Sprintf("was simulated before its rows at %s were changed by %s", where, tell(wanted, later))
	}
	return ""
}

func without(names, others []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(others, name) })
}

// tell describes some of a study's corrections, in whole sentences.
func tell(d *store.Description, names []string) string {
	var told []string
	for _, name := range names {
		change := "It is not described."
		for _, c := range d.Corrections {
			if c.Name == name {
				change = c.Change
			}
		}
		told = append(told, fmt.Sprintf("correction %s: %s", name, change))
	}
	return strings.Join(told, " Also ")
}

// reread names the corrections by which a scenario file with the same bytes has other content. Its
// points then have other IDs, so they cannot be compared one by one.
func reread(dir string, stored, wanted *store.Description) string {
	var later []string
	for _, c := range wanted.Corrections {
		if !lists(stored, c.Name) {
			later = append(later, c.Name)
		}
	}
	if later == nil {
		return ""
	}
	given := inputsOf(wanted)
	for _, old := range stored.Files {
		if given.like(&old) == nil && slices.ContainsFunc(wanted.Files, func(f store.File) bool {
			return f.Key == old.Key && len(f.Sources) > 0 && sameBytes(f.Sources[0], filepath.Join(dir, old.Copy))
		}) {
			return fmt.Sprintf("was simulated before the reading of %s was changed by %s", old.Name, tell(wanted, later))
		}
	}
	return ""
}

func sameBytes(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA != nil || errB != nil || infoA.Size() != infoB.Size() {
		return false
	}
	sumA, errA := hashFile(a)
	sumB, errB := hashFile(b)
	return errA == nil && errB == nil && bytes.Equal(sumA, sumB)
}

// hashFile reads a file as a stream: a trace can have gigabytes.
func hashFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	sum := sha256.New()
	_, err = io.Copy(sum, file)
	return sum.Sum(nil), err
}

// pointsWithRows says which points have a run in a sound part. Hidden parts count, as the next writer
// commits those that are complete.
func pointsWithRows(dir string, d *store.Description) ([]bool, error) {
	entries, err := os.ReadDir(filepath.Join(dir, canon.Runs))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	held, s := make([]bool, len(d.Points)), surveyor{held: d, index: newIndex(d)}
	for _, entry := range entries {
		if !strings.HasSuffix(strings.TrimSuffix(strings.TrimSuffix(entry.Name(), hiddenSuffix), part.WaitingSuffix), part.Extension) {
			continue
		}
		found, err := s.read(filepath.Join(dir, canon.Runs, entry.Name()))
		if err != nil && !part.Damaged(err) && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		for _, run := range found.runs {
			held[run.Point] = true
		}
	}
	return held, nil
}
