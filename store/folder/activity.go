package folder

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"manetsweep/internal/canon"
	"manetsweep/store/internal/claim"
)

// These lie beside the claims.
var (
	shardCountFile = filepath.Join(claim.Dir, "shard-count")
	jobsFile       = filepath.Join(claim.Dir, "jobs")
)

// longGone is far more than the clocks of a cluster differ by.
const longGone = 15 * time.Minute

// A Writer is a process that holds a shard.
//
// Deprecated: only sweep itself needs this.
type Writer struct {
	Shard   Shard
	Process string // its number and its host, in words

	// Silent is set if it is on another machine, and has shown no sign of life while it was watched.
	Silent bool
}

// Writers returns the processes that hold shards of dir, but for those that are known to be dead. It
// needs only to read, and takes some seconds if they are on other machines.
//
// Deprecated: only sweep itself needs this.
func Writers(ctx context.Context, dir string) ([]Writer, error) {
	claims, err := claim.List(dir)
	if err != nil {
		return nil, err
	}
	claims = slices.DeleteFunc(claims, func(c claim.Claim) bool { return parseShard(c.Role).Count == 0 })
	lives, err := claim.Judge(ctx, claims, 2*claim.Beat)
	if err != nil {
		return nil, err
	}
	var writers []Writer
	for i, c := range claims {
		at, process := c.LastBeat()
		if lives[i] == claim.Alive || lives[i] == claim.Unsure && (at.IsZero() || time.Since(at) < longGone) {
			writers = append(writers, Writer{parseShard(c.Role), process, lives[i] == claim.Unsure})
		}
	}
	return writers, nil
}

// A Job is an array that was given to a scheduler.
//
// Deprecated: only sweep itself needs this.
type Job struct {
	ID      string `json:"id"`
	Cluster string `json:"cluster,omitempty"`
	Shards  int    `json:"shards"`
	Tasks   []int  `json:"tasks"` // the indexes of its shards
}

// SetJobs records the jobs that may still write to the folder.
//
// Deprecated: only sweep itself needs this.
func (f *Folder) SetJobs(jobs []Job) error {
	text, err := json.Marshal(jobs)
	if err != nil {
		return err
	}
	return f.explain(f.replace(jobsFile, bytes.NewReader(text)))
}

// Jobs returns what [Folder.SetJobs] last recorded in dir.
//
// Deprecated: only sweep itself needs this.
func Jobs(dir string) (jobs []Job, err error) {
	path := filepath.Join(dir, jobsFile)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(text, &jobs); err != nil {
		return nil, fmt.Errorf("%s is damaged, and can be deleted: %w", path, err)
	}
	return jobs, nil
}

// SetShardCount records into how many shards the study was last split.
//
// Deprecated: only sweep itself needs this.
func (f *Folder) SetShardCount(count int) error {
	if count == ShardCount(f.request.Dir) {
		return nil
	}
	return f.explain(f.replace(shardCountFile, strings.NewReader(strconv.Itoa(count))))
}

// ShardCount returns into how many shards the study in dir was last split.
//
// Deprecated: only sweep itself needs this.
func ShardCount(dir string) int {
	text, _ := os.ReadFile(filepath.Join(dir, shardCountFile))
	count, _ := strconv.Atoi(string(text))
	return min(max(count, 1), canon.MaxShards)
}
