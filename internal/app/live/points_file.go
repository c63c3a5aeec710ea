package live

import (
	"bytes"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// sourceForecast tags forecasts and their scores, beside the sources twin and field.
const sourceForecast = "forecast"

// points is the shadow's trajectories.lp, from which InfluxDB is fed as for a run. Points gather in
// memory until they are flushed or dropped.
type points struct {
	file    *os.File
	run     string
	pending map[string][]point // by source
	// count is of the points in the file, where they are sent to InfluxDB.
	count int64
}

type point struct {
	at core.Time
	core.Sample
}

func openPoints(dir, run string, counted bool) (*points, error) {
	file, err := os.OpenFile(filepath.Join(dir, results.TrajectoriesFile), os.O_RDWR|os.O_CREATE, 0o644)
	if err != nil {
		return nil, err
	}
	p := &points{file: file, run: run, pending: map[string][]point{}}
	if err = p.cutTornLine(); err == nil && counted {
		p.count, err = tsdb.Count(io.NewSectionReader(file, 0, math.MaxInt64))
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return p, nil
}

// cutTornLine cuts off a last line that a crash or a full disk has torn, and goes to the end.
func (p *points) cutTornLine() error {
	const longestLine = 64 << 10
	size, err := p.file.Seek(0, io.SeekEnd)
	tail := make([]byte, min(size, longestLine))
	if err == nil {
		_, err = p.file.ReadAt(tail, size-int64(len(tail)))
	}
	if err != nil {
		return err
	}
	whole := size - int64(len(tail)) + int64(bytes.LastIndexByte(tail, '\n')+1)
	_, err = p.file.Seek(whole, io.SeekStart)
	return errors.Join(err, p.file.Truncate(whole))
}

func (p *points) add(source string, at time.Time, kind, id string, fields ...core.Field) {
	p.pending[source] = append(p.pending[source], point{core.At(at), core.Sample{Kind: kind, ID: id, Fields: fields}})
}

func (p *points) drop() { clear(p.pending) }

func (p *points) flush() error {
	defer p.drop()
	var lines bytes.Buffer
	count := p.count
	for _, source := range []string{results.SourceField, results.SourceTwin, sourceForecast} {
		if len(p.pending[source]) == 0 {
			continue
		}
		recorder := tsdb.NewRecorder(&lines, p.run, source)
		var err error
		for _, point := range p.pending[source] {
			err = errors.Join(err, recorder.Stepped(point.at, &core.Output{Samples: []core.Sample{point.Sample}}), recorder.Settled(point.at))
		}
		if err := errors.Join(err, recorder.Flush()); err != nil {
			return err
		}
		count += recorder.Points()
	}
	if _, err := p.file.Write(lines.Bytes()); err != nil {
		return errors.Join(err, p.cutTornLine())
	}
	p.count = count
	return nil
}
