package grafana

import "github.com/grafana/grafana-foundation-sdk/go/dashboard"

// Okabe and Ito's colours, as on our own pages. Where both are shown, the field is vermilion and
// the twin blue.
const (
	vermilion = "#d55e00"
	blue      = "#0072b2"
	sky       = "#56b4e9"
	orange    = "#e69f00"
	grey      = "#9aa7b2"
	unseen    = "transparent"
)

// Units as Grafana names them. Its own hours would turn into minutes and days along one axis.
const (
	hours   = "suffix: h"
	ships   = "suffix: ships"
	instant = "time:MMM D HH:mm"
	money   = "locale"
)

// settings are what one series or column has unlike the rest of its panel.
type settings = []dashboard.DynamicConfigValue

func set(key string, value any) dashboard.DynamicConfigValue {
	return dashboard.DynamicConfigValue{Id: key, Value: value}
}

func fixed(hex string) *dashboard.FieldColorBuilder {
	return dashboard.NewFieldColorBuilder().Mode(dashboard.FieldColorModeIdFixed).FixedColor(hex)
}

func colour(hex string) dashboard.DynamicConfigValue {
	return set("color", dashboard.FieldColor{Mode: dashboard.FieldColorModeIdFixed, FixedColor: &hex})
}

func dashed() dashboard.DynamicConfigValue {
	return set("custom.lineStyle", map[string]any{"fill": "dash", "dash": []int{10, 6}})
}

// link leads to the same dashboard with other parameters.
func link(title, parameters string) dashboard.DynamicConfigValue {
	return set("links", []map[string]string{{"title": title, "url": "/d/${__dashboard.uid}?${datasource:queryparam}&" + parameters}})
}

// colours gives each state of a timeline its own.
func colours(byState map[string]string) []dashboard.ValueMapping {
	states := dashboard.ValueMap{Type: dashboard.MappingTypeValueToText, Options: map[string]dashboard.ValueMappingResult{}}
	for state, hex := range byState {
		states.Options[state] = dashboard.ValueMappingResult{Color: &hex}
	}
	return []dashboard.ValueMapping{{ValueMap: &states}}
}
