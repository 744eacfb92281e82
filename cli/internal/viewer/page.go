package viewer

import (
	"cmp"
	"embed"
	"html/template"
	"io"
	"reflect"
	"strings"

	"manetsweep/kernel"
)

//go:embed page
var files embed.FS

// scripts are in the order in which they need each other.
var scripts = []string{"film.js", "words.js", "focus.js", "camera.js", "stage.js", "timeline.js", "panels.js", "player.js"}

// A description is all that the scripts are told.
type description struct {
	ID          string      `json:"id"`
	Label       string      `json:"label"`
	Protocol    string      `json:"protocol"`
	Title       string      `json:"title"`
	Replication int         `json:"replication"`
	Settings    [][2]string `json:"settings"`
	Crash       string      `json:"crash,omitempty"`

	From     float64 `json:"from"`
	To       float64 `json:"to"`
	Duration float64 `json:"duration"`
	Warmup   float64 `json:"warmup"`

	Field  *[3]float64 `json:"field"` // nil if it does not confine the nodes
	Flat   bool        `json:"flat"`
	Range  float64     `json:"range"`
	Fading bool        `json:"fading"`

	nodes
	Deaths        map[kernel.Node]float64 `json:"deaths"`
	EnergySamples int                     `json:"energySamples"`
	Flows         []flow                  `json:"flows"`

	Causes map[string]string `json:"causes"`
	Words  []string          `json:"words"`
	Tables store             `json:"tables"`
}

type flow struct {
	Source      int  `json:"source"`
	Destination int  `json:"destination"`
	TCP         bool `json:"tcp,omitempty"`
}

func (f *Film) describe() *description {
	run, config := &f.run, &f.run.Point.Config
	d := &description{
		ID: run.ID, Label: run.Label, Protocol: run.Point.Protocol.Name(), Replication: run.Replication, Settings: run.Settings,
		From: run.From, To: run.To, Duration: config.Duration.Seconds(), Warmup: config.Warmup.Seconds(),
		Flat: config.Flat(), Range: config.Range(), Fading: config.Applies("radio.fading") && config.Radio.Fading != "none",
		nodes: describeNodes(config, &f.scenario), Title: run.Point.Protocol.Title(), Causes: causeNames(),
		Deaths: f.energy.deaths, EnergySamples: energySamples, Flows: []flow{},
		Words: append([]string{}, f.words.list...), Tables: f.store,
	}
	if f.Crash != nil {
		d.Crash = f.Crash.Error()
	}
	if config.Mobility.Model != "file" {
		d.Field = &[3]float64{config.Width, config.Height, config.Depth}
	}
	for _, drawn := range f.scenario.Flows {
		d.Flows = append(d.Flows, flow{drawn.Source, drawn.Destination, drawn.TCP.Variant != ""})
	}
	return d
}

// causeNames has the name of each cause of loss, from the declaration of its column, as the report does.
func causeNames() map[string]string {
	names := map[string]string{"refused": "Not admitted"}
	for _, field := range reflect.VisibleFields(reflect.TypeFor[kernel.Result]()) {
		if cause, counts := strings.CutPrefix(field.Tag.Get("column"), "drop_"); counts {
			names[cause] = cmp.Or(field.Tag.Get("cause"), strings.ReplaceAll(cause, "_", " "))
		}
	}
	return names
}

// WritePage writes the HTML file.
func (f *Film) WritePage(out io.Writer) error {
	page, err := template.New("page.html").Funcs(template.FuncMap{
		"style":  asset[template.CSS],
		"script": asset[template.JS],
	}).ParseFS(files, "page/page.html")
	if err != nil {
		return err
	}
	return page.Execute(out, map[string]any{"Film": f.describe(), "Scripts": scripts})
}

func asset[T ~string](name string) (T, error) {
	text, err := files.ReadFile("page/" + name)
	return T(text), err
}
