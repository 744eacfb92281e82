package folder

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"time"

	"manetsweep/store"
	"manetsweep/store/internal/part"
)

// A part is called part-TIME-DEAL-KofN-RANDOM.parquet, and holds only runs of shard K of N in that deal.
// So a shard can tell by the name that a part is no concern of its own. The parts of the first release
// have no DEAL, and merged ones have no shard either. No name is ever used twice.

const timeInNames = "20060102T150405"

// timeOf returns when a part was begun, as text that sorts by time.
func timeOf(name string) string {
	_, rest, _ := strings.Cut(name, "-")
	begun, _, _ := strings.Cut(rest, "-")
	return begun
}

func newPartName(label string) string {
	return "part-" + time.Now().UTC().Format(timeInNames) + "-" + label + "-" + randomText() + part.Extension
}

func randomText() string { return fmt.Sprintf("%012x", rand.Uint64()>>16) }

// label writes a shard as the names of parts and claims have it.
func (s Shard) label() string { return fmt.Sprintf("%dof%d", s.Index, s.Count) }

// parseShard is the inverse of [Shard.label]. It returns the zero Shard for any other text.
func parseShard(label string) Shard {
	before, after, _ := strings.Cut(label, "of")
	index, errIndex := strconv.Atoi(before)
	count, errCount := strconv.Atoi(after)
	if errIndex != nil || errCount != nil {
		return Shard{}
	}
	return Shard{index, count}
}

// writerOf returns the shard that wrote a part and the name of its deal, as far as the part's name has them.
func writerOf(name string) (shard Shard, deal string) {
	fields := strings.Split(name, "-")
	if len(fields) == 5 {
		deal = fields[2]
	} else if len(fields) != 4 {
		return Shard{}, ""
	}
	return parseShard(fields[len(fields)-2]), deal
}

// dealName is a fingerprint of all that decides which of some shards gets a run.
func dealName(d *store.Description, shards int) string {
	if shards == 1 {
		return "all"
	}
	sum := sha256.New()
	fmt.Fprintln(sum, d.Replications, d.Stop != nil)
	for _, point := range d.Points {
		fmt.Fprintln(sum, point.ID, point.Cost)
	}
	return fmt.Sprintf("%x", sum.Sum(nil)[:6])
}

// besides reports whether two shards are different ones of the same count.
func (s Shard) besides(other Shard) bool { return s.Count == other.Count && s.Index != other.Index }

// ofSibling reports whether a part is of another shard of this deal, which may be writing it now.
func (f *Folder) ofSibling(name string) bool {
	shard, deal := writerOf(name)
	return deal == f.dealName && shard.besides(f.request.Shard)
}
