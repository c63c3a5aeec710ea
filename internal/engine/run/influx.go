package run

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// CheckInflux reports a wrong URL, token or bucket as bad input. A server that is only down or
// busy gets a warning, since it may be back before the job ends. A nil target passes.
func CheckInflux(ctx context.Context, target *tsdb.Target, log io.Writer) error {
	if target == nil {
		return nil
	}
	err := tsdb.Check(ctx, *target)
	switch {
	case errors.Is(err, tsdb.ErrRefused):
		return mistake.New("%v", err)
	case errors.Is(err, tsdb.ErrUnreachable):
		fmt.Fprintf(log, "warning: %v; carrying on, and trying again\n", err)
		return nil
	}
	return err
}

// Push sends the points of a run, a study or a live store to InfluxDB. Doing it twice does no harm.
func Push(ctx context.Context, dir string, target tsdb.Target, log io.Writer) (tsdb.Delivery, error) {
	file, err := pointsFile(dir, log)
	if err == nil {
		err = CheckInflux(ctx, &target, log)
	}
	if err != nil {
		return tsdb.Delivery{}, err
	}
	delivery, err := finishFeed(tsdb.Follow(ctx, target, filepath.Join(dir, file)), log)
	return delivery, undelivered(dir, delivery, err)
}

// finishFeed waits for a feed, and warns if its delivery could not be checked.
func finishFeed(feed *tsdb.Feed, log io.Writer) (tsdb.Delivery, error) {
	delivery, err := feed.Finish()
	if err == nil {
		WarnUnchecked(feed, log)
	}
	return delivery, err
}

// WarnUnchecked warns if a feed could not read a point back, and reports whether it did warn.
func WarnUnchecked(feed *tsdb.Feed, log io.Writer) bool {
	why := feed.Unchecked()
	if why != nil {
		fmt.Fprintf(log, "warning: InfluxDB took the points, but none could be read back (%v); "+
			"version 3 hides those that are older than the bucket's retention\n", why)
	}
	return why != nil
}

func pointsFile(dir string, log io.Writer) (string, error) {
	if _, err := os.Stat(filepath.Join(dir, results.LiveFile)); err == nil {
		return results.TrajectoriesFile, nil
	}
	switch comparison, err := results.ReadComparison(dir); {
	case err == nil && comparison.Status == results.Incomplete:
		return "", mistake.At(dir, 0, "is a study that has not finished, and has no points yet; resume it first")
	case err == nil || mistake.Is(err):
		return results.PointsFile, err
	}
	summary, err := results.ReadSummary(dir)
	if err == nil && summary.Status != results.Complete {
		fmt.Fprintf(log, "warning: %s is %s; sending the points that it has\n", dir, summary.Status)
	}
	return results.TrajectoriesFile, err
}

func undelivered(dir string, delivery tsdb.Delivery, cause error) error {
	if cause == nil || delivery.Undelivered == 0 {
		return cause
	}
	return fmt.Errorf("%d of %d points are undelivered: %w\nThey are safe in the run folder; send them with: quaytwin push %s --influx URL",
		delivery.Undelivered, delivery.Delivered+delivery.Undelivered, cause, dir)
}
