package cli

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"al.essio.dev/pkg/shellescape"
	urfave "github.com/urfave/cli/v2"

	"manetsweep/grid/runner"
	"manetsweep/internal/canon"
	"manetsweep/internal/realpath"
	"manetsweep/store"
	"manetsweep/store/folder"
)

func (p *program) submitCommand() *urfave.Command {
	return &urfave.Command{
		Name:      "submit",
		Usage:     "check a grid, and submit its missing runs as a Slurm array",
		ArgsUsage: "[-- SBATCH_OPTION...]",
		Flags: append(gridFlags(),
			&urfave.IntFlag{Name: "shards", Usage: "split the study into `N` array tasks", DefaultText: "required"},
			&urfave.IntFlag{Name: "throttle", Usage: "let at most `N` tasks run at a time", DefaultText: "no limit"},
			&urfave.BoolFlag{Name: "dry-run", Usage: "print the batch script; submit and write nothing", DisableDefaultText: true},
		),
		Action: p.submit,
	}
}

// logsDir is where the tasks write their logs, inside the results folder.
const logsDir = "logs"

func (p *program) submit(c *urfave.Context) error {
	shards, sbatchOptions := c.Int("shards"), c.Args().Slice()
	if shards < 1 || shards > canon.MaxShards {
		return badInputf("--shards N is required, from 1 to %d", canon.MaxShards)
	}
	if c.IsSet("throttle") && c.Int("throttle") < 1 {
		return badInputf("--throttle must be at least 1")
	}
	if err := checkSbatchOptions(sbatchOptions); err != nil {
		return err
	}
	g, out, err := p.loadGrid(c)
	if err != nil {
		return err
	}
	job := batchJob{shards: shards, throttle: c.Int("throttle")}
	if job.program, err = os.Executable(); err != nil {
		return err
	}
	if job.out, err = realpath.Abs(out); err != nil {
		return err
	}
	rerun, err := p.rerun(c, g, out)
	if err != nil {
		return err
	}
	before, err := p.standing(c.Context, g, out, rerun, shards)
	if err != nil {
		return err
	}
	missing := job.take(before.shares, activity{})
	if c.Bool("dry-run") {
		return p.printScript(c, job, out)
	}
	sbatch, err := exec.LookPath("sbatch")
	if err != nil && missing > 0 {
		return fmt.Errorf("Slurm's sbatch is not on the PATH; under another scheduler, start each share with --shard K/%d", shards) //nolint:staticcheck // a name
	}
	if rerun != nil {
		if err := refuseRerunBesideTasks(c, out); err != nil {
			return err
		}
	}
	// The program is checked and the rows are set aside here, once, and not in each task.
	results, err := runner.Prepare(c.Context, g, runner.Options{Out: out, Workers: defaultWorkers(), Rerun: rerun, Warn: p.warn})
	if err != nil {
		return err
	}
	defer results.Close()
	held, err := store.Describe(out)
	if err != nil {
		return err
	}
	shares, _, err := folder.Survey(c.Context, out, held, g.Study, shards)
	if err != nil {
		return err
	}
	missing = job.take(shares, activity{})
	if missing == 0 && before.stored != nil && before.stored.Replications < held.Replications {
		p.notef("nothing to submit; every point in %s has stopped", out)
		return nil
	} else if missing == 0 {
		p.notef("nothing to submit; %s has all its runs", out)
		return nil
	}
	if job.grid, err = keepGrid(job.out, g.Study, held); err != nil {
		return err
	}
	return p.submitIdle(c, sbatch, job, results, shares, atMost(held), out)
}

// printScript names the grid itself, and not the folder's copy, since the folder may not exist.
func (p *program) printScript(c *urfave.Context, job batchJob, out string) (err error) {
	if len(job.tasks) == 0 {
		p.notef("nothing to submit; %s has all its runs", out)
		return nil
	}
	job.overrides, job.rerun = overrides(c), c.String("rerun")
	if job.grid, err = realpath.Abs(c.String("grid")); err == nil {
		_, err = fmt.Fprint(p.stdout, job.script(c.Args().Slice()))
	}
	return err
}

// refuseRerunBesideTasks keeps rows from being set aside while earlier tasks are still to write.
func refuseRerunBesideTasks(c *urfave.Context, out string) error {
	seen, err := observe(c.Context, out)
	if err != nil {
		return err
	}
	if active := seen.active(); len(active) > 0 {
		return badInputf("--rerun: shard %d/%d is %s; cancel it, or submit when it has ended", active[0].Index, active[0].Count, seen.state(active[0]))
	}
	return nil
}

// submitIdle submits the shards at which nothing is at work. The open folder keeps other submits out.
func (p *program) submitIdle(c *urfave.Context, sbatch string, job batchJob, results *folder.Folder, shares []folder.Share, most, out string) error {
	seen, err := observe(c.Context, out)
	if err != nil {
		return err
	}
	if err := p.leaveActive(&job, shares, seen); err != nil || len(job.tasks) == 0 {
		return err
	}
	id, cluster, err := p.sbatch(sbatch, job, c.Args().Slice())
	switch {
	case err != nil:
		return err
	case id == "" && slices.ContainsFunc(c.Args().Slice(), func(option string) bool { return isOption(option, "--tes", "--test-only") }):
		p.notef("only a test; nothing was submitted")
		return nil
	case id == "":
		p.warn("sbatch gave no job ID, so status cannot follow the job; squeue shows whether there is one")
		return results.SetShardCount(job.shards)
	}
	fmt.Fprintln(p.stdout, id)
	p.notef("submitted job %s: %s%s in %s, with logs in %s\n  follow it with: %s", id, most, count(job.take(shares, seen), "run"),
		count(len(job.tasks), "task"), filepath.Join(out, logsDir), commandLine("status", out))
	return seen.record(results, folder.Job{ID: id, Cluster: cluster, Shards: job.shards, Tasks: job.tasks})
}

// leaveActive takes from a job the tasks that would only wait for others, inside their allocations.
func (p *program) leaveActive(job *batchJob, shares []folder.Share, seen activity) error {
	for _, shard := range seen.active() {
		if shard.Count != job.shards {
			return badInputf("shard %d/%d is %s; submit with --shards %[2]d, or when it has ended", shard.Index, shard.Count, seen.state(shard))
		}
	}
	for _, doubt := range seen.doubts {
		p.warn(doubt + "; a task whose shard is still running will wait for it")
	}
	wanted := len(job.tasks)
	job.take(shares, seen)
	if len(job.tasks) < wanted {
		p.notef("leaving out %s, already running or queued; if runs are missing after that, submit again", count(wanted-len(job.tasks), "shard"))
	}
	if len(job.tasks) == 0 {
		p.notef("nothing to submit")
	}
	return nil
}

// keepGrid returns a file in the folder that holds the grid of wanted, which may be a part of the folder's study.
func keepGrid(dir string, wanted, held *store.Description) (string, error) {
	if len(wanted.Points) == len(held.Points) && wanted.Replications == held.Replications {
		return filepath.Join(dir, canon.GridFile), nil
	}
	_, text, _ := strings.Cut(wanted.Grid, "\n") // its heading is that of the whole
	for _, file := range wanted.Files {
		for _, kept := range held.Files { // which may have another name
			if kept.Key == file.Key && kept.Content == file.Content {
				text = strings.ReplaceAll(text, canon.Quote(file.Copy), canon.Quote(kept.Copy))
			}
		}
	}
	sum := sha256.Sum256([]byte(text))
	path := filepath.Join(dir, fmt.Sprintf("submitted-%x.toml", sum[:6]))
	text = "# A part of this folder's study, as it was submitted.\n" + text
	if old, _ := os.ReadFile(path); string(old) == text { // a task may be reading it
		return path, nil
	}
	return path, os.WriteFile(path, []byte(text), 0o666)
}

// isOption reports whether a word is a long option of sbatch, which takes any unique start of a name.
func isOption(word, shortest, name string) bool {
	word, _, _ = strings.Cut(word, "=")
	return strings.HasPrefix(word, shortest) && strings.HasPrefix(name, word)
}

func checkSbatchOptions(options []string) error {
	if len(options) > 0 && !strings.HasPrefix(options[0], "-") {
		return badInputf("unexpected argument %q; options for sbatch follow --", options[0])
	}
	if slices.ContainsFunc(options, func(option string) bool { return strings.HasPrefix(option, "--wrap") }) {
		return badInputf("sbatch's --wrap would replace the script that runs the shards")
	}
	if slices.ContainsFunc(options, func(option string) bool {
		return isOption(option, "--ar", "--array") || strings.HasPrefix(option, "-a")
	}) {
		return badInputf("sbatch's --array would replace the list of shards; to run only N at a time, give --throttle N before --")
	}
	return nil
}

var jobID = regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:;(\S+))?\s*$`)

// sbatch submits a job, and returns its ID and cluster, as far as sbatch gives them.
func (p *program) sbatch(sbatch string, job batchJob, options []string) (id, cluster string, err error) {
	logs := filepath.Join(job.out, logsDir)
	if err := os.MkdirAll(logs, 0o777); err != nil {
		return "", "", err
	}
	// Slurm reads % in a log's path as a pattern. A backslash turns all patterns off, so that the tasks
	// must then share one log.
	output := filepath.Join(strings.ReplaceAll(logs, "%", "%%"), job.logName())
	if strings.Contains(logs, `\`) {
		output = filepath.Join(strings.ReplaceAll(logs, `\`, `\\`), "shards.log")
	}
	// The user's options come last, and so override ours. But --quiet would hide the ID.
	options = slices.DeleteFunc(slices.Clone(options), func(option string) bool { return option == "-Q" || isOption(option, "--qu", "--quiet") })
	command := exec.Command(sbatch, slices.Concat([]string{"--parsable", "--output=" + output}, options)...)
	command.Env = slices.DeleteFunc(command.Environ(), misleadsTasks)
	var answer bytes.Buffer
	command.Stdin, command.Stdout, command.Stderr = strings.NewReader(job.script(nil)), &answer, p.stderr
	if err := command.Run(); err != nil {
		if job.tasks[len(job.tasks)-1] > 1000 {
			p.notef("many clusters end arrays at index 1000: try fewer shards")
		}
		return "", "", fmt.Errorf("sbatch failed: %v", err) //nolint:errorlint // its exit status is not ours
	}
	if match := jobID.FindStringSubmatch(answer.String()); match != nil {
		id, cluster = match[1], match[2]
	}
	return id, cluster, nil
}

// misleadsTasks reports whether a setting of the environment must be kept from sbatch. SBATCH_ARRAY_INX
// would override the script's array. The others say what a job in which submit runs was given, and
// Slurm leaves them in place for tasks that are given something else.
func misleadsTasks(setting string) bool {
	name, _, _ := strings.Cut(setting, "=")
	return name == "SBATCH_ARRAY_INX" || strings.HasPrefix(name, "SLURM_MEM_PER_") || strings.HasPrefix(name, "SLURM_CPUS_")
}

// A batchJob is a Slurm array that has a task for each shard with missing runs.
type batchJob struct {
	program, grid, out string // absolute paths
	overrides          []string
	rerun              string
	shards, throttle   int
	tasks              []int
}

// take gives the job a task for each shard that lacks runs and is not active. It returns the number of those runs.
func (j *batchJob) take(shares []folder.Share, seen activity) (missing int) {
	j.tasks = nil
	for shard, share := range shares {
		if share.Missing > 0 && !seen.state(folder.Shard{Index: shard, Count: j.shards}).active() {
			j.tasks, missing = append(j.tasks, shard), missing+share.Missing
		}
	}
	return missing
}

func (j batchJob) array() string {
	if j.throttle > 0 {
		return ranges(j.tasks) + "%" + strconv.Itoa(j.throttle)
	}
	return ranges(j.tasks)
}

func (j batchJob) logName() string { return fmt.Sprintf("shard-%%a-of-%d.log", j.shards) }

// script writes the batch script. The count of shards stands in it, because Slurm's own count is that
// of the tasks submitted. No text of the user's goes into a directive, where it could not be quoted.
func (j batchJob) script(sbatchOptions []string) string {
	command := []string{j.program, "--grid", j.grid, "--out", j.out}
	for _, override := range j.overrides {
		command = append(command, "--set", override)
	}
	if j.rerun != "" {
		command = append(command, "--rerun", j.rerun)
	}
	var hint string
	if len(sbatchOptions) > 0 {
		hint = "# Submit with: sbatch " + strings.ReplaceAll(shellescape.QuoteCommand(sbatchOptions), "\n", " ") + "\n"
	}
	return fmt.Sprintf(`#!/bin/sh
#SBATCH --job-name=sweep
#SBATCH --array=%s
#SBATCH --nodes=1
#SBATCH --output=%s
#SBATCH --open-mode=append
#SBATCH --requeue
%s
# exec, so that Slurm's SIGTERM reaches sweep, which then saves its finished runs.
exec %s \
	--shard "$SLURM_ARRAY_TASK_ID/%d" --workers "${SLURM_CPUS_ON_NODE:-${SLURM_CPUS_PER_TASK:-1}}"
`, j.array(), j.logName(), hint, shellescape.QuoteCommand(command), j.shards)
}

// ranges writes sorted numbers as Slurm does: 0-3,7.
func ranges(numbers []int) string {
	var texts []string
	for len(numbers) > 0 {
		n := 1
		for n < len(numbers) && numbers[n] == numbers[0]+n {
			n++
		}
		text := strconv.Itoa(numbers[0])
		if n > 1 {
			text += "-" + strconv.Itoa(numbers[n-1])
		}
		texts, numbers = append(texts, text), numbers[n:]
	}
	return strings.Join(texts, ",")
}
