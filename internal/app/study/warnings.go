package study

import (
	"fmt"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// warnOfRuns adds one warning for each policy whose runs gave any. It quotes the run with the longest wait.
func warnOfRuns(c *results.Comparison, rows []results.Row) {
	for _, policy := range c.Policies {
		var worst results.Row
		runs, warned, wait := 0, 0, quaylevel.LongestWait.Key
		for _, row := range rows {
			if row.Policy != policy {
				continue
			}
			if runs++; len(row.Warnings) == 0 {
				continue
			}
			if warned++; warned == 1 || row.KPIs[wait] > worst.KPIs[wait] {
				worst = row
			}
		}
		if warned == 0 {
			continue
		}
		where := fmt.Sprintf("replication %d", worst.Replication)
		if len(c.Varied) > 0 {
			where += " of " + worst.Setting
		}
		c.Warnings = append(slices.Clip(c.Warnings),
			fmt.Sprintf("%s warns in %d of %d runs; in %s: %s", policy, warned, runs, where, strings.Join(worst.Warnings, "; ")))
	}
}
