package scenario

import (
	"cmp"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"manetsweep/internal/keys"
	"manetsweep/kernel/scenario/internal/flow"
)

const (
	randomWaypoint  = "random-waypoint"
	gaussMarkov     = "gauss-markov"
	randomDirection = "random-direction"
	manhattan       = "manhattan"
	inGroups        = "group"
	onGrid          = "grid"
)

func checkFlow(f Flow, nodes int) error { return flow.Check(&f, nodes) }

func TestValidateBlamesAKey(t *testing.T) {
	for key, changes := range map[string][]func(*Settings){
		"mobility.max_speed": {func(s *Settings) { s.Mobility.MinSpeed = 11 }},
		"mobility.min_speed": {func(s *Settings) { s.Mobility.MinSpeed = 0 }},
		"mobility.model":     {func(s *Settings) { s.Mobility.Model = "file" }},
		"mobility.file": {
			func(s *Settings) { given(s); s.Mobility.Given.Tracks[1][0].X = 2e5 },
			func(s *Settings) { given(s); s.Mobility.Given.Tracks[1] = nil },
		},
		"mobility.normal_pitch_bound": {func(s *Settings) { s.Mobility.Model, s.Depth, s.Mobility.NormalPitchBound = "gauss-markov-ns3", 9, 0 }},
		"mobility.update_interval":    {func(s *Settings) { s.Mobility.Model, s.Mobility.UpdateInterval = "gauss-markov-ns3", maxDuration }},
		"mobility.walk_direction_max": {func(s *Settings) { s.Mobility.Model, s.Mobility.WalkDirectionMin = "random-walk", 7 }},
		"nodes":                       {func(s *Settings) { given(s); s.Nodes = 4 }},
		"depth":                       {func(s *Settings) { s.Depth = 1e-9 }},
		"duration": {
			func(s *Settings) { s.Width, s.Height, s.Duration = 1, 1, maxDuration },
			func(s *Settings) { s.Mobility.Model, s.Mobility.UpdateInterval = gaussMarkov, time.Millisecond },
			func(s *Settings) { s.Mobility.Model, s.Depth = randomDirection, minDepth },
			func(s *Settings) { s.Mobility.Model, s.Width, s.Mobility.BlocksX = manhattan, 1, 10000 },
			func(s *Settings) { s.Mobility.Model, s.Mobility.GroupRadius = inGroups, 0.001 },
		},
		"traffic.model":     {func(s *Settings) { s.Traffic.Model = "file" }},
		"traffic.flows":     {func(s *Settings) { s.Nodes = 3 }, func(s *Settings) { s.Nodes, s.Traffic.Pattern = 10, toSink }},
		"traffic.start_max": {func(s *Settings) { s.Traffic.StartMin = time.Minute }},
		"traffic.rate":      {func(s *Settings) { s.Traffic.Rate, s.Traffic.Flows = 1e5, 100 }},
		"traffic.file": {
			func(s *Settings) { given(s); s.Traffic.Given[0].Source = 2 },
			func(s *Settings) { given(s); s.Traffic.Given[0].Interval = 1 },
		},
		"energy.file":        {func(s *Settings) { s.Batteries.Given = make([]float64, 51) }},
		"energy.initial_min": {func(s *Settings) { s.Batteries.InitialMin = 5 }},
		"energy.initial_max": {
			func(s *Settings) { s.Batteries.InitialMax = 5 },
			func(s *Settings) { s.Batteries = Batteries{InitialMin: 6, InitialMax: 5} },
		},
	} {
		for i, change := range changes {
			err := settings(change).Validate()
			if blamed, ok := errors.AsType[*keys.Error](err); !ok || blamed.Key != key {
				t.Errorf("%s, case %d: got %v", key, i, err)
			}
		}
	}
}

func TestWarnings(t *testing.T) {
	if warned := settings(nil).Warnings(); warned != nil {
		t.Errorf("the defaults warn: %q", warned)
	}
	if s := settings(func(s *Settings) { s.Mobility.Model, s.Mobility.MinSpeed = gaussMarkov, 0 }); s.Validate() != nil || s.Warnings() != nil {
		t.Errorf("Gauss-Markov's speed does not decay, but got %v and %q", s.Validate(), s.Warnings())
	}
	for want, change := range map[string]func(*Settings){
		"one layer":              func(s *Settings) { s.Mobility.Model, s.Depth = onGrid, 20 },
		"causes speed decay":     func(s *Settings) { s.Mobility.Model, s.Mobility.MinSpeed, s.Mobility.Start = manhattan, 0, "uniform" },
		"speed decay":            func(s *Settings) { s.Mobility.MinSpeed, s.Mobility.Start = 0, "uniform" },
		"some flows":             func(s *Settings) { s.Duration = 5 * time.Second },
		"no flow sends":          func(s *Settings) { s.Duration = time.Second },
		"only the first 2":       given,
		"ends at 20 s":           func(s *Settings) { given(s); s.Duration = time.Minute },
		"do not confine":         func(s *Settings) { given(s); s.Width = 5 },
		"1 of the 1 flows":       func(s *Settings) { given(s); s.Traffic.Given[0].Spells[0].Start = time.Minute },
		"out 49 of the 50 nodes": func(s *Settings) { s.Batteries.Given = []float64{math.NaN(), 4} },
	} {
		s := settings(change)
		if err, got := s.Validate(), strings.Join(s.Warnings(), "\n"); err != nil || !strings.Contains(got, want) {
			t.Errorf("want %q, got %q and error %v", want, got, err)
		}
	}
}

// A key of a model applies just where it changes the movement.
func TestMobilityKeysApplyWhereTheyMatter(t *testing.T) {
	other := map[string]any{
		"mobility.start": "uniform", "mobility.ground_station": "edge", "mobility.pause": 3.0,
		"mobility.walk_mode": "time", "mobility.mean_direction_min": 1.0, "mobility.walk_direction_min": 1.0, "mobility.mean_pitch_min": -1.0, "mobility.mean_pitch_max": 1.0,
		"mobility.normal_velocity_bound": 1.0, "mobility.normal_direction_bound": 1.0, "mobility.normal_pitch_bound": 1.0,
	}
	for _, model := range append([]string{"static", onGrid, "gauss-markov-ns3", "random-walk"}, movingModels...) {
		for _, depth := range []float64{0, 900} {
			s := settings(func(s *Settings) { s.Mobility.Model, s.Nodes, s.Depth = model, 10, depth })
			if model == "random-walk" || model == "gauss-markov-ns3" { // their legs are short, and so many
				s.Duration = 20 * time.Second
			}
			declared, _ := keys.Of(s)
			for _, key := range declared {
				name, found := strings.CutPrefix(key.Name, "mobility.")
				if !found || name == "model" || name == "position_error" {
					continue
				}
				changed := *s
				switch value := key.Default.(type) {
				case float64:
					key.Set(&changed, cmp.Or[any](other[key.Name], value/2))
				case int64:
					key.Set(&changed, value-1)
				default:
					key.Set(&changed, cmp.Or[any](other[key.Name], "name"))
				}
				if matters := !reflect.DeepEqual(draw(t, s, 0).Tracks, draw(t, &changed, 0).Tracks); matters != s.Applies(key.Name) {
					t.Errorf("%s with depth %g: %s matters: %t", model, depth, key.Name, matters)
				}
			}
		}
	}
}

func TestApplies(t *testing.T) {
	for _, c := range []struct {
		change     func(*Settings)
		read, idle string
	}{
		{nil, "depth traffic.jitter traffic.pattern energy.initial_min energy.tx_power", "mobility.file traffic.file"},
		{func(s *Settings) { s.Traffic.Model = "poisson" }, "traffic.rate traffic.pattern", "traffic.jitter"},
		{
			func(s *Settings) { given(s); s.Batteries.Given = make([]float64, 2) },
			"mobility.model mobility.file mobility.activity_file mobility.file_start traffic.model traffic.file",
			"depth mobility.ground_station mobility.max_speed traffic.flows traffic.rate traffic.jitter traffic.packet_size " +
				"traffic.start_min traffic.start_max traffic.packets traffic.pattern energy.initial_min energy.initial_max",
		},
	} {
		for want, names := range map[bool]string{true: c.read, false: c.idle} {
			for key := range strings.FieldsSeq(names) {
				if settings(c.change).Applies(key) != want {
					t.Errorf("%s applies: %t", key, !want)
				}
			}
		}
	}
}
