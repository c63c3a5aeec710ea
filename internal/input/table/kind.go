package table

import "strings"

// IsLoading reads the kind of a container's move. An empty cell means a discharge.
func IsLoading(kind string) (loading, known bool) {
	switch strings.ToLower(kind) {
	case "load", "loading":
		return true, true
	case "", "discharge", "discharging", "unload", "dsch":
		return false, true
	}
	return false, false
}
