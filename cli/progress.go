package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/schollz/progressbar/v3"

	"manetsweep/grid/runner"
)

// A log gets its second line after firstLine, and later ones ever more rarely, up to longestGap.
const (
	firstLine  = 10 * time.Second
	longestGap = 10 * time.Minute
)

const barSteps = 1000

// A meter shows progress: as a bar on a terminal, and elsewhere as a plain line now and then.
type meter struct {
	out     io.Writer
	quiet   bool
	options runner.Options

	start, nextLine time.Time
	bar             *progressbar.ProgressBar
}

func newMeter(out io.Writer, quiet bool, options runner.Options) *meter {
	return &meter{out: out, quiet: quiet, options: options}
}

func (m *meter) show(progress runner.Progress) {
	switch now := time.Now(); {
	case m.start.IsZero():
		m.start, m.nextLine = now, now.Add(firstLine)
		if !m.quiet && progress.Left > 0 {
			m.begin(progress)
		}
	case m.quiet || progress.Left == 0:
	case m.bar != nil:
		m.bar.Describe(m.position(progress))
		_ = m.bar.Set(min(int(progress.Share*barSteps), barSteps-1))
	case now.After(m.nextLine):
		m.nextLine = now.Add(min(now.Sub(m.start), longestGap))
		fmt.Fprintf(m.out, "sweep: %s%s\n", shardPrefix(m.options), m.position(progress))
	}
}

func (m *meter) begin(progress runner.Progress) {
	var into string
	if m.options.Out != "" {
		into = ", into " + m.options.Out
	}
	fmt.Fprintf(m.out, "sweep: %s%s to do on %s%s%s\n", shardPrefix(m.options),
		count(progress.Left, "run"), count(m.options.Workers, "worker"), into, earlier(progress))
	if isTerminal(m.out) {
		m.bar = progressbar.NewOptions(barSteps,
			progressbar.OptionSetWriter(m.out), progressbar.OptionSetWidth(25),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
			progressbar.OptionShowDescriptionAtLineEnd())
	}
}

// position gives the runs done and the time left, which goes by the runs' estimated costs.
func (m *meter) position(progress runner.Progress) string {
	ended := progress.Done + progress.Failed
	text := fmt.Sprintf("%d/%d runs", ended, ended+progress.Left)
	if progress.Share > 0 {
		left := time.Since(m.start).Seconds() * (1 - progress.Share) / progress.Share
		text += fmt.Sprintf(", ETA %v", time.Duration(min(left+1, 1e9))*time.Second)
	}
	return text
}

// writeJSON reports progress to a program that shows it in its own way.
func (m *meter) writeJSON(out io.Writer, progress runner.Progress) {
	text := m.position(progress)
	if progress.Left == 0 && progress.Failed == 0 {
		text = m.closingLine(progress)
	}
	_ = json.NewEncoder(out).Encode(map[string]any{
		"stored": progress.Stored, "done": progress.Done, "failed": progress.Failed, "left": progress.Left,
		"share": progress.Share, "text": text, "out": m.options.Out,
	})
}

// clear takes the bar away until the next update, so that a message can be written.
func (m *meter) clear() {
	if m.bar != nil {
		_ = m.bar.Clear()
	}
}

func (m *meter) closingLine(progress runner.Progress) string {
	if progress.Done == 0 {
		return fmt.Sprintf("%snothing to do; %s has all %s", shardPrefix(m.options), m.options.Out, count(progress.Stored, "run"))
	}
	return fmt.Sprintf("%s%s done in %v, in %s%s", shardPrefix(m.options),
		count(progress.Done, "run"), time.Since(m.start).Round(10*time.Millisecond), m.options.Out, earlier(progress))
}

func earlier(progress runner.Progress) string {
	if progress.Stored == 0 {
		return ""
	}
	return fmt.Sprintf(", which had %d already", progress.Stored)
}

func shardPrefix(options runner.Options) string {
	if options.Shards == 0 {
		return ""
	}
	return fmt.Sprintf("shard %d/%d: ", options.Shard, options.Shards)
}
