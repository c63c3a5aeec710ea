package milp

import (
	"fmt"
	"regexp"
	"strings"
)

var highs = dialect{
	install: "apt install highs, brew install highs, or from github.com/ERGO-Code/HiGHS",
	ask:     askHiGHS,
	read:    readHiGHS,
}

// askHiGHS sets the gap to zero, since HiGHS would call a solution optimal within 0.01% of the bound.
func askHiGHS(m *Model, options Options) (args []string, files map[string]string) {
	const optionsFile = "options.txt"
	args = []string{"--model_file", modelFile, "--options_file", optionsFile, "--solution_file", solutionFile}
	files = map[string]string{optionsFile: "threads = 1\nmip_rel_gap = 0\n"}
	if options.Nodes > 0 {
		files[optionsFile] += fmt.Sprintf("mip_max_nodes = %d\n", options.Nodes)
	}
	if options.Start != nil {
		var start strings.Builder
		fmt.Fprintf(&start, "Model status\nUnknown\n\n# Primal solution values\nFeasible\nObjective %s\n# Columns %d\n",
			number(m.Objective(options.Start)), len(m.columns)+1)
		for v, c := range m.columns {
			fmt.Fprintf(&start, "%s %s\n", c.name, number(options.Start[v]))
		}
		fmt.Fprintf(&start, "%s 1\n", one)
		args, files[startFile] = append(args, "--read_solution_file", startFile), start.String()
	}
	return args, files
}

var (
	highsBound  = regexp.MustCompile(`(?m)^\s*Dual bound\s+(\S+)`)
	highsStatus = regexp.MustCompile(`^Model status\n(.*)`)
	highsValues = regexp.MustCompile(`# Primal solution values\nFeasible\n[^#]*# Columns \d+\n([^#]*)`)
)

// readHiGHS reads a solution file in the style that HiGHS calls raw, which is its default. Later
// versions may put the bound and the gap between the objective and the columns.
func readHiGHS(solution, log string) (answer, error) {
	said := answer{values: map[string]float64{}, bound: boundIn(log, highsBound)}
	status, values := highsStatus.FindStringSubmatch(solution), highsValues.FindStringSubmatch(solution)
	if status == nil {
		return said, fmt.Errorf("its solution starts with %.80q", solution)
	}
	// Releases differ over what they call the node limit.
	switch stopped := strings.HasSuffix(status[1], "limit reached"); {
	case status[1] == "Infeasible":
		return answer{status: Infeasible}, nil
	case stopped && values == nil:
		said.status = Unknown
		return said, nil
	case stopped:
		said.status = Feasible
	case status[1] == "Optimal" && values != nil:
		said.status = Optimal
	default:
		return said, fmt.Errorf("it ended with %.80q and no solution", status[1])
	}
	for line := range strings.Lines(strings.TrimSpace(values[1])) {
		var name string
		var value float64
		if _, err := fmt.Sscan(line, &name, &value); err != nil {
			return said, fmt.Errorf("its solution has the line %.80q", line)
		}
		said.values[name] = value
	}
	return said, nil
}
