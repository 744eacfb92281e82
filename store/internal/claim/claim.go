// Package claim lets processes on many machines share a folder without file locks or a common clock.
//
// A claim is a folder in .locks, whose name gives its role and its process. A process makes its claim
// and then lists the others, so of two that exclude each other at least one sees the other.
//
// Whatever a process stores, it fills inside its claim and renames from there (see [Change]). So once
// a claim has been removed, its process can store nothing, even if it was only asleep. Evicting a claim
// is therefore always safe, and the judgement that its process is dead (see [Watch]) may err.
//
// That needs only mkdir, rmdir and rename to be atomic.
package claim

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"time"
)

// Dir holds the claims on a folder.
const Dir = ".locks"

// Step is called between any two changes that another process could tell apart, so that a test can
// stop a process there.
var Step = func() {}

// ErrLost says that another process has evicted the claim.
var ErrLost = errors.New("another process has taken over")

// A Claim is that of any process, living or dead.
type Claim struct {
	Role string // without a dot

	root, name string
	owner      process
}

// List returns the claims on a folder.
func List(root string) ([]Claim, error) {
	entries, err := os.ReadDir(filepath.Join(root, Dir))
	if errors.Is(err, syscall.ESTALE) { // it must not pass for a folder without claims
		entries, err = os.ReadDir(filepath.Join(root, Dir))
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var claims []Claim
	for _, entry := range entries {
		c := Claim{root: root, name: entry.Name()}
		fields := strings.ReplaceAll(c.name, ".", " ")
		if _, err := fmt.Sscan(fields, &c.Role, &c.owner.machine, &c.owner.pid, &c.owner.start); err == nil && c.owner.pid > 0 {
			claims = append(claims, c)
		}
	}
	return claims, nil
}

func (c Claim) path(names ...string) string {
	return filepath.Join(c.root, Dir, c.name, filepath.Join(names...))
}

// gone reports whether an error says that a file is not there. NFS has a word of its own for a file
// that another machine has removed.
func gone(err error) bool { return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ESTALE) }

// Evict removes a claim. It completes the changes that were committed, and drops the others. Several
// processes may do so at once, and beside the claim's own.
func (c Claim) Evict() error {
	if err := os.Remove(c.path(beatFile)); err != nil && !gone(err) {
		return err
	}
	var err error
	for attempt := range 20 { // its process may be adding to it
		if err = c.empty(); err == nil {
			Step()
			err = os.Remove(c.path())
		}
		if err == nil || !errors.Is(err, fs.ErrExist) && !gone(err) {
			return err
		}
		if _, err := os.ReadDir(c.path()); gone(err) {
			return nil
		}
		time.Sleep(time.Duration(attempt) * 10 * time.Millisecond)
	}
	return err
}

func (c Claim) empty() error {
	entries, err := os.ReadDir(c.path())
	if err != nil {
		return err
	}
	for _, entry := range entries {
		path := c.path(entry.Name())
		if strings.HasPrefix(entry.Name(), committed) {
			err = complete(c.root, path)
		} else {
			err = drop(path)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// A Held is a claim of this process. It shows signs of life until it is released.
type Held struct {
	Claim
	changes  int
	beats    atomic.Int64
	lost     atomic.Bool
	released chan struct{}
}

// Take makes a claim. It holds only if [Held.Others] then shows none that excludes it.
func Take(root, role string) (*Held, error) {
	owner := self()
	name := fmt.Sprintf("%s.%s.%d.%d.%012x", role, owner.machine, owner.pid, owner.start, rand.Uint64()>>16)
	h := &Held{Claim: Claim{role, root, name, owner}, released: make(chan struct{})}
	ours.Store(name, true)
	err := os.MkdirAll(h.path(), 0o777)
	if err == nil {
		Step()
		if err = h.beat(os.O_CREATE); gone(err) {
			err = ErrLost
		}
	}
	if err != nil {
		h.Release()
		return nil, err
	}
	go h.keepBeating(Beat)
	return h, nil
}

// Others returns the folder's other claims.
func (h *Held) Others() (others []Claim, err error) {
	claims, err := List(h.root)
	for _, c := range claims {
		if c.name != h.name {
			others = append(others, c)
		}
	}
	return others, err
}

// Lost reports whether the claim is known to have been evicted. It does not touch the file system.
func (h *Held) Lost() bool { return h.lost.Load() }

// Check returns [ErrLost] if the claim has been evicted.
func (h *Held) Check() error {
	if gone(h.beat(0)) {
		h.lost.Store(true)
		return ErrLost
	}
	return nil
}

// Release ends the claim. What it cannot clear away is left to the next process.
func (h *Held) Release() {
	close(h.released)
	_ = h.Evict()
	ours.Delete(h.name)
}
