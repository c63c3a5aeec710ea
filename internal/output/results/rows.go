package results

import (
	"maps"
	"path/filepath"
	"slices"
	"strconv"
)

// KPIColumn is the name of a KPI among the columns of a study's results. It is its key, unless a
// user has given their own KPI a name that a column or a tag has already.
func KPIColumn(key string) string {
	taken := []string{"policy", "setting", "case", "replication", "seed", "status", "error", "failed", "decision_ms", "time", "run", "source"}
	if slices.Contains(taken, key) {
		return "kpis." + key
	}
	return key
}

// WriteRows writes the results.csv of a study's folder.
func WriteRows(dir string, c *Comparison, rows []Row) error {
	values, present := map[string]map[string]string{}, map[string]float64{}
	for _, setting := range c.Settings {
		values[setting.Name] = setting.Values
	}
	for _, row := range rows {
		maps.Copy(present, row.KPIs)
	}
	varied, kpis := slices.Concat(c.Varied...), Describe(c.Legend, present)
	return WriteCSV(filepath.Join(dir, RowsFile), rows, func(row *Row) []Cell {
		cells := []Cell{{"policy", row.Policy}, {"setting", row.Setting}}
		for _, key := range varied {
			cells = append(cells, Cell{key, numberOrText(values[row.Setting][key])})
		}
		cells = append(cells, Cell{"replication", row.Replication}, Cell{"seed", int(row.Seed)},
			Cell{"status", string(row.Status)}, Cell{"error", row.Error})
		for _, kpi := range kpis {
			value, has := row.KPIs[kpi.Key]
			cells = append(cells, Cell{KPIColumn(kpi.Key), numberIf(has, value)})
		}
		return append(cells, Cell{"decision_ms", numberIf(row.Status == Complete, row.DecisionMS)})
	})
}

// numberOrText keeps a negative number from being guarded as if it were a formula.
func numberOrText(text string) any {
	if value, err := strconv.ParseFloat(text, 64); err == nil && value < 0 {
		return value
	}
	return text
}

func numberIf(known bool, value float64) Number {
	if !known {
		return Unknown()
	}
	return Number(value)
}
