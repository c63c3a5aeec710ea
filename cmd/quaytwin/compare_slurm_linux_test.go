package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/dev/need"
)

func TestALostTaskIsSubmittedAgain(t *testing.T) {
	c, queue := standIns(t)
	c.env = append(c.env, "INFLUX_TOKEN=made-up-token")
	submitter := c.start("--sbatch=--time=5")
	writeFile(t, queue, "down", "")
	c.slurm("scancel", "1_2")
	eventually(t, "the task carries on", func() bool { return strings.Contains(c.read("study/slurm/task-2.log"), "resuming, with 2 of 4") })
	c.finish(submitter, "warning: cannot read Slurm's queue", `task 2 ended as CANCELLED; submitting it again \(1 of 2\)`, "job 2, with tasks 2\n")
	if calls, _ := os.ReadFile(filepath.Join(queue, "calls")); strings.Contains(string(calls), "made-up-token") || strings.Count(string(calls), " --time=5 ") != 2 {
		t.Error("sbatch was given the token, or not the user's option")
	}
}

func TestAKilledSubmitterIsTakenOver(t *testing.T) {
	need.Slow(t)
	c, queue := standIns(t)
	first := c.start()
	says(t, c.submit().expect(t, 2), "in use by a study that is still running")
	must(first.Process.Kill())
	first.expect(t, -1)
	says(t, c.submit("--tasks", "3").expect(t, 2), "was begun with --tasks 2")
	second := c.submit()
	c.slurm("scancel", "1_1")
	must(second.Start())
	eventually(t, "the lost task runs again", func() bool { return exists(filepath.Join(queue, "2_1.group")) })
	c.finish(second, "taking up Slurm job 1", "job 2, with tasks 1\n")
}

func TestCtrlCCancelsTheTasks(t *testing.T) {
	need.Slow(t)
	c, _ := standIns(t)
	submitter := c.start()
	must(submitter.Process.Signal(os.Interrupt))
	says(t, submitter.expect(t, 1), "cancelled the tasks", "the same command with --out study carries on")
	eventually(t, "the tasks have ended", func() bool { return c.alive() == 0 })
	c.finish(c.submit(), "job 2, with tasks 1-2")
}

func TestATaskIsGivenUpWithItsLog(t *testing.T) {
	c, queue := standIns(t)
	submitter := c.start("--retries", "1")
	writeFile(t, c.dir, "study/shards/2/shard.json", "spoilt")
	c.slurm("scancel", "1_2")
	eventually(t, "the task runs again", func() bool { return exists(filepath.Join(queue, "2_2.group")) })
	writeFile(t, c.dir, "resume", "")
	says(t, submitter.expect(t, 1), `gave up 1 of 2 tasks \(2\)`, `(?s)task 2 ended as FAILED, on try 2 in job 2; its log .*task-2.log ends:.*is not a new or empty folder`)
}

func TestSbatchIsMissingOrRefuses(t *testing.T) {
	need.Slow(t)
	c, _ := standIns(t)
	bare := invoke(t, c.dir, "compare", "study-light", "--slurm", "--sbatch=--array=1-9").with("PATH=" + c.dir)
	says(t, bare.expect(t, 2), "sbatch is not on PATH", "--sbatch --array=1-9: cannot be passed on")
	says(t, c.submit("--sbatch=--partition=nowhere").expect(t, 2), "sbatch refused the tasks 1-8: .*invalid partition specified")
	c.finish(c.submit("--tasks", "3"), "with tasks 1-3")
}

func TestTasksFindATableOutsideTheScenariosFolder(t *testing.T) {
	c, _ := standIns(t)
	writeFile(t, c.dir, "port/scenario.toml", "calls.file = '../1.csv'\nberth.count = 1\ncrane = {count = 1, rate_per_hour = 100}")
	for hours := 1; hours <= 2; hours++ {
		writeFile(t, c.dir, fmt.Sprint(hours, ".csv"), fmt.Sprintf("arrival,load\n2024-01-01 00:00,%d00\n", hours))
	}
	study := invoke(t, c.dir, "compare", "port", "--vary", "calls.file=../1.csv,../2.csv", "--replications", "1", "--slurm", "--out", "study")
	says(t, study.with(c.env...).expect(t, 0), "leave those unchanged")
	if rows := c.read("study/results.csv"); strings.Count(rows, ",complete,") != 2 {
		t.Errorf("the rows are\n%s", rows)
	}
}
