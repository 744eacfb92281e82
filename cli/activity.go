package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"manetsweep/store/folder"
)

// A shardState says whether anything is at work on a shard.
type shardState string

const (
	shardRunning shardState = "running"
	shardQueued  shardState = "queued"
	shardUnknown shardState = "unknown"
	shardStopped shardState = "stopped"
)

func (s shardState) active() bool { return s == shardRunning || s == shardQueued }

// An activity is what a folder's writers and Slurm say of its shards.
type activity struct {
	states map[folder.Shard]shardState // but for those that are stopped
	jobs   []folder.Job                // that may not have ended
	doubts []string                    // why states are unknown
}

// observe finds out what is at work on the study in dir, if there is one, and changes nothing.
func observe(ctx context.Context, dir string) (activity, error) {
	a := activity{states: map[folder.Shard]shardState{}}
	jobs, err := folder.Jobs(dir)
	if err != nil {
		return a, err
	}
	for _, job := range jobs {
		a.addJob(ctx, job)
	}
	writers, err := folder.Writers(ctx, dir)
	silent := 0
	for _, writer := range writers {
		if !writer.Silent {
			a.raise(writer.Shard, shardRunning)
			continue
		}
		a.raise(writer.Shard, shardUnknown)
		if a.state(writer.Shard) == shardUnknown {
			silent++
			if silent <= maxSilent {
				a.doubts = append(a.doubts, fmt.Sprintf("shard %d/%d (%s) shows no sign of life: it has died, or stands still",
					writer.Shard.Index, writer.Shard.Count, writer.Process))
			}
		}
	}
	return a, err
}

// maxSilent is how many silent writers are named.
const maxSilent = 5

func (a *activity) addJob(ctx context.Context, job folder.Job) {
	tasks, err := askSlurm(ctx, job)
	if err != nil {
		a.doubts = append(a.doubts, fmt.Sprintf("Slurm cannot be asked about job %s: %v", job.ID, err))
	}
	if err != nil || len(tasks) > 0 {
		a.jobs = append(a.jobs, job)
	}
	for _, task := range job.Tasks {
		shard := folder.Shard{Index: task, Count: job.Shards}
		name, listed := tasks[task]
		if err != nil || listed {
			a.raise(shard, cmp.Or(slurmStates[name], shardUnknown))
		}
		if listed && slurmStates[name] == "" {
			doubt := fmt.Sprintf("Slurm has a task of job %s in the state %q, which sweep does not know", job.ID, name)
			if !slices.Contains(a.doubts, doubt) {
				a.doubts = append(a.doubts, doubt)
			}
		}
	}
}

// raise lets the most active of a shard's states count.
func (a activity) raise(shard folder.Shard, state shardState) {
	order := []shardState{shardStopped, shardUnknown, shardQueued, shardRunning}
	if slices.Index(order, state) > slices.Index(order, a.state(shard)) {
		a.states[shard] = state
	}
}

func (a activity) state(shard folder.Shard) shardState { return cmp.Or(a.states[shard], shardStopped) }

// active returns the shards of any count that are running or queued.
func (a activity) active() (shards []folder.Shard) {
	for shard, state := range a.states {
		if state.active() {
			shards = append(shards, shard)
		}
	}
	slices.SortFunc(shards, func(x, y folder.Shard) int { return cmp.Or(x.Count-y.Count, x.Index-y.Index) })
	return shards
}

// record adds a job that was just submitted to those of a folder.
func (a activity) record(results *folder.Folder, job folder.Job) error {
	return cmp.Or(results.SetJobs(append(slices.Clip(a.jobs), job)), results.SetShardCount(job.Shards))
}

// explain sums up the states for a user.
func (a activity) explain(out io.Writer) {
	counts := map[shardState]int{}
	for _, shard := range a.active() {
		counts[a.state(shard)]++
	}
	if n := counts[shardRunning]; n > 0 {
		fmt.Fprintf(out, "\nRunning: %s. Finished runs show here within a minute.\n", count(n, "sweep"))
	}
	if n := counts[shardQueued]; n > 0 {
		fmt.Fprintf(out, "\nQueued: %s.\n", count(n, "task"))
	}
	if len(a.doubts) > 0 {
		fmt.Fprintf(out, "\nUnknown:\n  %s\n", strings.Join(a.doubts, "\n  "))
	}
}

// slurmStates are those of squeue(1). A task in any other state has not been seen to end, so it is unknown.
var slurmStates = map[string]shardState{
	"RUNNING": shardRunning, "RESIZING": shardRunning, "SIGNALING": shardRunning,

	"PENDING": shardQueued, "CONFIGURING": shardQueued, "SUSPENDED": shardQueued, "STOPPED": shardQueued,
	"REQUEUED": shardQueued, "REQUEUE_FED": shardQueued, "REQUEUE_HOLD": shardQueued, "RESV_DEL_HOLD": shardQueued,
	"SPECIAL_EXIT": shardQueued, "EXPEDITING": shardQueued, "POWER_UP_NODE": shardQueued,

	"COMPLETING": shardUnknown, // it may be requeued next

	"COMPLETED": shardStopped, "CANCELLED": shardStopped, "FAILED": shardStopped, "TIMEOUT": shardStopped,
	"BOOT_FAIL": shardStopped, "DEADLINE": shardStopped, "NODE_FAIL": shardStopped, "OUT_OF_MEMORY": shardStopped,
	"PREEMPTED": shardStopped, "REVOKED": shardStopped, "STAGE_OUT": shardStopped,
}

// slurmPatience is how long squeue may try to reach its controller.
const slurmPatience = 20 * time.Second

// askSlurm returns Slurm's states for those of a job's tasks that have not ended.
func askSlurm(ctx context.Context, job folder.Job) (map[int]string, error) {
	ctx, cancel := context.WithTimeout(ctx, slurmPatience)
	defer cancel()
	command := exec.CommandContext(ctx, "squeue", "--noheader", "--array", "--all", "--states=all", "--jobs="+job.ID, "--format=%K %T")
	if job.Cluster != "" {
		command.Args = append(command.Args, "--clusters="+job.Cluster)
	}
	// A user's defaults for squeue could hide the job.
	command.Env = slices.DeleteFunc(command.Environ(), func(setting string) bool { return strings.HasPrefix(setting, "SQUEUE_") })
	var complaint bytes.Buffer
	command.Stderr = &complaint
	answer, err := command.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return nil, errors.New("squeue is not on the PATH")
	case err != nil && strings.Contains(complaint.String(), "Invalid job id"): // it ended some minutes ago
		return nil, nil
	case err != nil:
		first, _, _ := strings.Cut(strings.TrimSpace(complaint.String()), "\n")
		return nil, errors.New(cmp.Or(first, "squeue: "+err.Error()))
	}
	tasks := map[int]string{}
	for line := range strings.Lines(string(answer)) {
		index, name, _ := strings.Cut(strings.TrimSpace(line), " ")
		if task, err := strconv.Atoi(index); err == nil && slurmStates[name] != shardStopped {
			tasks[task] = name
		}
	}
	return tasks, nil
}
