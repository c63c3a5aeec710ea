package grafana

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
)

// A board is in Grafana's classic format, which older versions can load too.
type board = dashboard.DashboardBuilder //nolint:staticcheck // as above

// Files gives the JSON of each dashboard, by the name of its file.
func Files() (map[string][]byte, error) {
	files := map[string][]byte{}
	for name, b := range map[string]*board{
		"twin-against-reality": twinAgainstReality(), "terminal-state": terminalState(), "policy-comparison": policyComparison(),
	} {
		built, err := b.Uid("quaytwin-" + name).Build()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		for i, p := range built.Panels {
			if id := uint32(i + 1); p.Panel != nil {
				p.Panel.Id = &id
			} else {
				p.RowPanel.Id = id
			}
		}
		var text bytes.Buffer
		encoder := json.NewEncoder(&text)
		encoder.SetIndent("", "  ")
		if err := encoder.Encode(built); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		files[name+".json"] = text.Bytes()
	}
	return files, nil
}

var influxDB = common.DataSourceRef{Type: new("influxdb"), Uid: new("${datasource}")}

func newBoard(title, description string) *board {
	tags := []string{"quaytwin"}
	b := dashboard.NewDashboardBuilder(title) //nolint:staticcheck // see board
	return b.Description(description + ` Generated from internal/dev/grafana by "task grafana"; do not edit.`).
		Tags(tags).Readonly().Tooltip(dashboard.DashboardCursorSyncCrosshair).
		Link(dashboard.NewDashboardLinkBuilder("quaytwin").Type(dashboard.DashboardLinkTypeDashboards).Tags(tags).KeepTime(true)).
		WithVariable(dashboard.NewDatasourceVariableBuilder("datasource").Label("InfluxDB").Type("influxdb").Current(option("quaytwin")))
}

// choice is a variable that offers the values of a tag. InfluxDB 3 looks only at the last day
// unless it is given a time.
func choice(name, label, measurement, tag string, conditions ...string) *dashboard.QueryVariableBuilder {
	text := fmt.Sprintf(`SHOW TAG VALUES FROM %q WITH KEY = %q WHERE %s`, measurement, tag, and(append(conditions, ever)...))
	return dashboard.NewQueryVariableBuilder(name).Label(label).Datasource(influxDB).
		Query(dashboard.StringOrMap{String: &text}).Definition(text).AllowCustomValue(false).
		Refresh(dashboard.VariableRefreshOnDashboardLoad).Sort(dashboard.VariableSortNaturalAsc)
}

func option(value string) dashboard.VariableOption {
	text := dashboard.StringOrArrayOfString{String: &value}
	return dashboard.VariableOption{Text: text, Value: text}
}
