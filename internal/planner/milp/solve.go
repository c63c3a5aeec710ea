package milp

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// Status says what a solver has shown.
type Status string

// A search that ends as Feasible or Unknown has reached its node limit.
const (
	Optimal    Status = "optimal"
	Feasible   Status = "feasible"
	Infeasible Status = "infeasible"
	Unknown    Status = "unknown"
)

// Options say how a solver searches. It always has one thread, so that its results are repeatable.
type Options struct {
	// Start is a solution to start from, with a value for each variable, or nil.
	Start []float64
	// Nodes limits the branch-and-bound nodes. Zero sets no limit.
	Nodes int
}

// A Result is a solver's answer, which has been checked against the model.
type Result struct {
	Status Status
	// Values is nil where no solution was found. Those of integer variables are whole.
	Values []float64
	// Objective is +Inf without a solution. Bound is +Inf where there can be none, and -Inf where
	// the solver gave no bound.
	Objective, Bound float64
}

// A Solver is an installed executable.
type Solver struct {
	path string
	dialect
}

// A dialect is the way to talk to one solver.
type dialect struct {
	install string
	// ask gives the solver's arguments, and the files that they name besides the model.
	ask func(m *Model, options Options) (args []string, files map[string]string)
	// read makes sense of its solution file and its log.
	read func(solution, log string) (answer, error)
}

// An answer is what a solver says, as yet unchecked.
type answer struct {
	status Status
	values map[string]float64 // those that are left out are zero
	bound  float64
}

var dialects = map[string]dialect{"cbc": cbc, "highs": highs}

// The files in a solver's working directory.
const (
	modelFile    = "model.lp"
	startFile    = "start.sol"
	solutionFile = "solution.sol"
)

// Solvers lists the solvers that can be used, if they are installed.
func Solvers() []string { return slices.Sorted(maps.Keys(dialects)) }

// Find looks for a solver on the PATH. Its error is a mistake that says what to install.
func Find(name string) (*Solver, error) {
	d, known := dialects[name]
	if !known {
		return nil, mistake.New("there is no solver %q; %s", name, mistake.Hint(name, Solvers()))
	}
	path, err := exec.LookPath(name)
	if err != nil {
		return nil, mistake.New("%s is not on the PATH; install it (%s), or leave out --solver to use the native search alone", name, d.install)
	}
	return &Solver{path, d}, nil
}

// Solve runs the solver until it is done or ctx ends. An error means that nothing was learnt.
func (s *Solver) Solve(ctx context.Context, m *Model, options Options) (Result, error) {
	if options.Start != nil {
		if err := m.Check(options.Start); err != nil {
			return Result{}, fmt.Errorf("the start is no solution: %w", err)
		}
	}
	var lp bytes.Buffer
	if err := m.WriteLP(&lp); err != nil {
		return Result{}, err
	}
	args, files := s.ask(m, options)
	files[modelFile] = lp.String()
	solution, log, err := s.run(ctx, args, files)
	if err != nil {
		return Result{}, err
	}
	said, err := s.read(solution, log)
	if err != nil {
		return Result{}, err
	}
	return m.accept(said)
}

// run gives the solver a folder of its own, and takes it away again.
func (s *Solver) run(ctx context.Context, args []string, files map[string]string) (solution, log string, err error) {
	dir, err := os.MkdirTemp("", "quaytwin-milp-")
	if err != nil {
		return "", "", err
	}
	defer os.RemoveAll(dir)
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			return "", "", err
		}
	}
	command := exec.CommandContext(ctx, s.path, args...)
	command.Dir, command.WaitDelay = dir, time.Second // a wrapper script's child may hold the output open
	output, runErr := command.CombinedOutput()
	if ctx.Err() != nil {
		return "", "", context.Cause(ctx)
	}
	written, readErr := os.ReadFile(filepath.Join(dir, solutionFile))
	var exit *exec.ExitError
	switch {
	case errors.As(runErr, &exit) && exit.ExitCode() == 1 && readErr == nil: // HiGHS ends so at a limit
	case runErr != nil:
		return "", "", fmt.Errorf("it crashed (%w)%s", runErr, lastOutputLine(output))
	case readErr != nil:
		return "", "", fmt.Errorf("it wrote no solution%s", lastOutputLine(output))
	}
	return strings.ReplaceAll(string(written), "\r\n", "\n"), string(output), nil
}

func lastOutputLine(output []byte) string {
	output = bytes.TrimSpace(output)
	if len(output) == 0 {
		return ""
	}
	return fmt.Sprintf(" after saying %.200q", output[bytes.LastIndexByte(output, '\n')+1:])
}

// accept checks a solver's values, and works out their objective afresh.
func (m *Model) accept(said answer) (Result, error) {
	result := Result{Status: said.status, Objective: math.Inf(1), Bound: said.bound}
	if said.status == Infeasible {
		result.Bound = math.Inf(1)
	}
	if said.status == Infeasible || said.status == Unknown {
		return result, nil
	}
	if math.Abs(said.values[one]-1) > Tolerance { // it comes last
		return Result{}, errors.New("its solution is cut short")
	}
	result.Values = make([]float64, len(m.columns))
	for v, c := range m.columns {
		result.Values[v] = said.values[c.name]
	}
	if err := m.Check(result.Values); err != nil {
		return Result{}, fmt.Errorf("its solution breaks the model: %w", err)
	}
	for v, c := range m.columns {
		if c.whole {
			result.Values[v] = math.Round(result.Values[v])
		}
	}
	result.Objective = m.Objective(result.Values)
	if result.Bound = min(result.Bound, result.Objective); said.status == Optimal {
		result.Bound = result.Objective
	}
	return result, nil
}

// boundIn finds the bound in a log, and gives -Inf if there is none. A log rounds it, so half a
// unit of its last digit is taken off.
func boundIn(log string, pattern *regexp.Regexp) float64 {
	match := pattern.FindStringSubmatch(log)
	if match == nil {
		return math.Inf(-1)
	}
	bound, err := strconv.ParseFloat(match[1], 64)
	if err != nil || math.IsNaN(bound) || math.Abs(bound) > 1e29 {
		return math.Inf(-1)
	}
	if _, decimals, found := strings.Cut(match[1], "."); found && bound != 0 {
		bound -= math.Pow10(-len(decimals)) / 2
	}
	return bound
}
