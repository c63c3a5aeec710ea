package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// commandTimeout is far above the time for which Slurm's own commands try a silent controller.
const commandTimeout = 3 * time.Minute

// reserved has the options of sbatch with which an array could not be followed, and their letters.
var reserved = map[string]string{
	"--array": "-a", "--job-name": "-J", "--output": "-o", "--error": "-e", "--chdir": "-D", "--clusters": "-M",
	"--wait": "-W", "--quiet": "-Q", "--open-mode": "", "--wrap": "", "--test-only": "",
}

// Check reports the options that cannot be passed to sbatch, and a machine without Slurm.
func Check(options []string) error {
	var mistakes []error
	for _, option := range options {
		mistakes = append(mistakes, checkOption(option))
	}
	for _, name := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(name); err != nil {
			mistakes = append(mistakes, mistake.At("--slurm", 0, "%s is not on PATH; run this on a machine that submits to the cluster", name))
			break
		}
	}
	return errors.Join(mistakes...)
}

func checkOption(option string) error {
	name, _, _ := strings.Cut(option, "=")
	if !strings.HasPrefix(name, "-") || strings.Trim(name, "-") == "" {
		return mistake.At("--sbatch "+option, 0, "is not an option; give each whole, as in --sbatch=--time=30")
	}
	for long, letter := range reserved {
		// sbatch takes the start of a long option for the whole.
		if strings.HasPrefix(long, name) || (letter != "" && strings.HasPrefix(name, letter)) {
			return mistake.At("--sbatch "+option, 0, "cannot be passed on, since quaytwin must name, place and follow the tasks itself")
		}
	}
	return nil
}

// call runs one of Slurm's commands and gives its output. Ctrl-C does not cut it short: tasks
// that were being submitted must be in the queue by the time that they are cancelled.
func call(ctx context.Context, name string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), commandTimeout)
	defer cancel()
	command := exec.CommandContext(ctx, name, args...)
	command.Env, command.WaitDelay = slices.DeleteFunc(os.Environ(), withheld), time.Second
	output, err := command.Output()
	if exit := (*exec.ExitError)(nil); errors.As(err, &exit) {
		err = errors.New(cmp.Or(strings.TrimSpace(string(exit.Stderr)), fmt.Sprintf("%s: %v", name, exit)))
	}
	return string(output), err
}

// withheld picks our tokens, since sbatch stores its environment and hands it to the tasks, and
// the user's defaults that would hide tasks from us.
func withheld(variable string) bool {
	return slices.ContainsFunc([]string{
		"INFLUX_TOKEN=", "QUAYTWIN_TOKEN=", "SQUEUE_", "SCANCEL_", "SBATCH_WAIT=", "SBATCH_CLUSTERS=", "SBATCH_ERROR=",
	}, func(start string) bool { return strings.HasPrefix(variable, start) })
}

// Ranges writes ascending numbers as sbatch reads them: 1-3,7.
func Ranges(numbers []int) string {
	var parts []string
	for len(numbers) > 0 {
		part, n := strconv.Itoa(numbers[0]), 1
		for n < len(numbers) && numbers[n] == numbers[0]+n {
			n++
		}
		if n > 1 {
			part += "-" + strconv.Itoa(numbers[n-1])
		}
		parts, numbers = append(parts, part), numbers[n:]
	}
	return strings.Join(parts, ",")
}
