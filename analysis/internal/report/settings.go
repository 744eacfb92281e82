package report

import (
	"slices"
	"strings"

	"manetsweep/analysis/internal/results"
	"manetsweep/analysis/internal/table"
)

// A setting is one row of the table for a methods section.
type setting struct {
	Key, Values, Meaning string
	Chosen               bool // not just the default
}

// A settingGroup has the scenario's settings, or one protocol's own.
type settingGroup struct {
	Protocol string
	Rows     []setting
	Chosen   bool // some row is
}

func settings(s *results.Study) []settingGroup {
	protocols := s.Axes[results.Protocol].Values
	var allProtocols []string
	if setting := s.Stored.Setting("protocol"); setting != nil {
		allProtocols = setting.Values
	}
	groups := make([]settingGroup, 1+len(protocols))
	for i, protocol := range protocols {
		groups[1+i].Protocol = s.ProtocolTitle(protocol)
	}
	for _, stored := range s.Stored.Settings {
		values := s.Values(stored.Key)
		owner, _, _ := strings.Cut(stored.Key, ".")
		if len(values) == 0 || !slices.Contains(protocols, owner) && slices.Contains(allProtocols, owner) {
			continue // the chosen points do not have it
		}
		row := setting{Key: stored.Key, Chosen: !slices.Equal(values, []string{stored.Default})}
		row.Values = table.Printable(strings.Join(values, ", "))
		if axis, err := s.Axis(stored.Key); err == nil && !s.Axes[axis].Listed() && s.Axes[axis].Numbers != nil && len(values) > 1 {
			row.Values = s.Axes[axis].Brief(0) + " to " + s.Axes[axis].Brief(len(values)-1)
		}
		if column := s.Stored.Tables[0].Column(stored.Key); column != nil {
			row.Meaning = column.Doc
			if row.Values == "inf" {
				row.Values = "unlimited"
			} else if row.Values != "" && column.Unit != "" {
				row.Values += " " + column.Unit
			}
		}
		group := &groups[1+slices.Index(protocols, owner)]
		group.Rows, group.Chosen = append(group.Rows, row), group.Chosen || row.Chosen
	}
	return slices.DeleteFunc(groups, func(group settingGroup) bool { return group.Rows == nil })
}
