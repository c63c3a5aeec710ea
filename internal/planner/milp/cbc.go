package milp

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var cbc = dialect{
	install: "apt install coinor-cbc, brew install cbc, or from github.com/coin-or/Cbc/releases",
	ask:     askCBC,
	read:    readCBC,
}

// askCBC leaves the threads alone: CBC has one unless it is told otherwise.
func askCBC(m *Model, options Options) (args []string, files map[string]string) {
	args, files = []string{modelFile}, map[string]string{}
	if options.Start != nil {
		var start strings.Builder
		start.WriteString("Feasible\n")
		for v, c := range m.columns {
			fmt.Fprintf(&start, "%d %s %s\n", v, c.name, number(options.Start[v]))
		}
		fmt.Fprintf(&start, "%d %s 1\n", len(m.columns), one)
		// The start is for this model, and not for the one that preprocessing would make of it.
		args, files[startFile] = append(args, "-preprocess", "off", "-mipstart", startFile), start.String()
	}
	if options.Nodes > 0 {
		args = append(args, "-maxNodes", strconv.Itoa(options.Nodes))
	}
	return append(args, "-solve", "-solution", solutionFile), files
}

var cbcBound = regexp.MustCompile(`(?m)^Lower bound:\s+(\S+)`)

// readCBC reads a line of status, and then for each variable its number, name, value and cost.
func readCBC(solution, log string) (answer, error) {
	status, rest, _ := strings.Cut(solution, "\n")
	said := answer{values: map[string]float64{}, bound: boundIn(log, cbcBound)}
	switch stopped := strings.HasPrefix(status, "Stopped on iterations"); { // its word for nodes too
	case strings.HasPrefix(status, "Optimal"):
		said.status = Optimal
	case strings.HasPrefix(status, "Infeasible"), strings.HasPrefix(status, "Integer infeasible"):
		return answer{status: Infeasible}, nil
	case stopped && strings.Contains(status, "no integer solution"):
		said.status = Unknown
		return said, nil
	case stopped:
		said.status = Feasible
	default:
		return said, fmt.Errorf("it ended with %.80q", status)
	}
	for line := range strings.Lines(rest) {
		var index int
		var name string
		var value float64
		if _, err := fmt.Sscan(strings.TrimPrefix(line, "**"), &index, &name, &value); err != nil {
			return said, fmt.Errorf("its solution has the line %.80q", line)
		}
		said.values[name] = value
	}
	return said, nil
}
