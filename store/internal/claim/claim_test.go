package claim

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func stage(t *testing.T, root string) (*Held, *Change) {
	held, err := Take(root, "test")
	check(t, err)
	t.Cleanup(held.Release)
	change, err := held.Begin()
	check(t, err)
	for _, name := range []string{"a/first", "second"} {
		check(t, change.Write(name, strings.NewReader(name)))
	}
	return held, change
}

// The eviction comes before each rename of the commit in turn, and the evicted process then goes on.
func TestAnEvictedChangeIsStoredWholeOrNotAtAll(t *testing.T) {
	for at, want := range []int{0, 2, 2} {
		root := t.TempDir()
		held, change := stage(t, root)
		stored := func() int {
			first, _ := filepath.Glob(filepath.Join(root, "a", "*"))
			second, _ := filepath.Glob(filepath.Join(root, "s*"))
			return len(first) + len(second)
		}
		steps, afterEviction := 0, -1
		Step = func() {
			steps++
			if steps == at+1 {
				check(t, held.Evict())
				afterEviction = stored()
			}
		}
		err := change.Commit()
		Step = func() {}
		if afterEviction != want || stored() != want || (err == nil) != (want > 0) {
			t.Errorf("evicted at step %d: %d files, then %d, and %v", at, afterEviction, stored(), err)
		}
		if _, err := held.Begin(); err == nil || !errors.Is(held.Check(), ErrLost) {
			t.Errorf("evicted at step %d, the process can still write", at)
		}
	}
}

func plant(t *testing.T, root string, owner process) Claim {
	c := Claim{Role: "test", root: root, owner: owner, name: fmt.Sprintf("test.%s.%d.%d.0", owner.machine, owner.pid, owner.start)}
	check(t, os.MkdirAll(c.path(), 0o777))
	if claims, err := List(root); err != nil || len(claims) != 1 || claims[0] != c {
		t.Fatalf("listed %v and %v, want %v", claims, err, c)
	}
	return c
}

func TestAProcessOfThisMachineIsJudgedAtOnce(t *testing.T) {
	child := exec.Command("sleep", "60")
	check(t, child.Start())
	owner := process{machine: Machine(), pid: child.Process.Pid}
	owner.start, _ = lookUp(owner.pid)
	if owner.start != 0 {
		earlier := process{owner.machine, owner.pid, owner.start - 1}
		if plant(t, t.TempDir(), owner).Local() != Alive || plant(t, t.TempDir(), earlier).Local() != Dead {
			t.Error("a process is not told from an earlier one with its number")
		}
	}
	check(t, child.Process.Kill())
	_ = child.Wait()
	if plant(t, t.TempDir(), owner).Local() != Dead {
		t.Error("a killed process is not dead")
	}
}

func TestAnotherMachinesClockDoesNotMatter(t *testing.T) {
	for _, skew := range []time.Duration{-24 * time.Hour, 24 * time.Hour} {
		synctest.Test(t, func(t *testing.T) {
			c, watch := plant(t, t.TempDir(), process{"elsewhere", os.Getpid(), 1}), Watch{}
			for beat := range 3 * Patience / Beat {
				text := fmt.Sprintf("%d %d %q\n", beat, time.Now().Add(skew).Unix(), "far")
				check(t, os.WriteFile(c.path(beatFile), []byte(text), 0o666))
				if life := watch.Look(c); life == Dead || beat > 0 && life != Alive {
					t.Fatalf("at beat %d, with a clock %v off, the process is %v", beat, skew, life)
				}
				time.Sleep(Beat)
			}
			time.Sleep(time.Hour)
			if watch.Look(c) == Dead {
				t.Error("the watcher's own sleep counts as the other's silence")
			}
			start := time.Now()
			if lives, err := Judge(t.Context(), []Claim{c}, Patience); err != nil || lives[0] != Dead || time.Since(start) != Patience {
				t.Errorf("a silent process is %v after %v: %v", lives, time.Since(start), err)
			}
		})
	}
}
