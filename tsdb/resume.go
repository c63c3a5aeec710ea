package tsdb

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"os"
	"sync/atomic"
)

// A Bookmark says how much of a file a target has taken. The zero Bookmark is the file's beginning.
type Bookmark struct {
	// Points counts those at the start of the file.
	Points int64 `json:"points"`
	// Sum is a checksum of them, and of the target's address, organisation and bucket.
	Sum string `json:"sum"`
}

// Resume is [Follow] for a file that an earlier feed has sent up to a bookmark. It leaves those points
// out if they are still the file's first, the target is the same, and a query shows the first and the
// last of them in each measurement. Otherwise, as with a bucket that has been emptied or a token that
// may not read, it sends the whole file.
func Resume(ctx context.Context, target Target, path string, from Bookmark) *Feed {
	r := &resumption{from: from}
	r.reached.Store(&from)
	return startFeed(ctx, target, path, r)
}

// Bookmark says where a later [Resume] can go on. It stays before any point that was rejected, and is
// zero unless this feed came from Resume. It may be called at any time.
func (f *Feed) Bookmark() Bookmark {
	if f.resumption == nil {
		return Bookmark{}
	}
	return *f.resumption.reached.Load()
}

// Delivered counts the points that the target has so far. It may be called at any time.
func (f *Feed) Delivered() int64 {
	if f.sender == nil {
		return 0
	}
	return f.sender.deliveredSoFar.Load()
}

// Count counts the whole points in line protocol, without parsing them.
func Count(r io.Reader) (points int64, err error) {
	for s := newScanner(r); ; points++ {
		if _, err := s.next(); errors.Is(err, io.EOF) {
			return points, nil
		} else if err != nil {
			return points, err
		}
	}
}

// A resumption is what a feed needs to start from a bookmark and to give the next.
type resumption struct {
	from    Bookmark
	reached atomic.Pointer[Bookmark]
	// points and sum are of all that has been read.
	points int64
	sum    hash.Hash
}

func (r *resumption) begin(c *client) {
	r.points, r.sum = 0, sha256.New()
	fmt.Fprintf(r.sum, "%q %q %q\n", c.name, c.target.Org, c.target.Bucket)
}

func (r *resumption) read(point []byte) {
	r.points++
	r.sum.Write(point)
}

func (r *resumption) here() Bookmark { return Bookmark{r.points, hex.EncodeToString(r.sum.Sum(nil))} }

// skipDelivered moves the feed past its bookmark if the target has those points.
func (f *Feed) skipDelivered(ctx context.Context, file *os.File) error {
	r, s := f.resumption, f.sender
	r.begin(s.client)
	if samples := f.readToBookmark(); r.here() == r.from {
		s.delivered = r.points
		s.noteProgress()
		// A server that is down says nothing of what it has, so wait until it answers.
		if _, err := s.writeWithRetries(ctx, []string{""}); err != nil {
			return err
		}
		if s.showsAll(ctx, samples) || ctx.Err() != nil {
			return context.Cause(ctx)
		}
	}
	r.begin(s.client)
	r.reached.Store(&Bookmark{})
	s.delivered, f.scanner = 0, newScanner(file)
	s.noteProgress()
	_, err := file.Seek(0, io.SeekStart)
	return err
}

// readToBookmark gives the first and the last point of each measurement that it passes.
func (f *Feed) readToBookmark() (samples []string) {
	last := map[string]string{}
	for r := f.resumption; r.points < r.from.Points; {
		bytes, err := f.scanner.next()
		if err != nil {
			break // the bookmark will not match
		}
		r.read(bytes)
		point := string(bytes)
		series, _, _ := cut(point, ' ')
		kind, _, _ := cut(series, ',')
		if last[kind] == "" {
			samples = append(samples, point)
		}
		last[kind] = point
	}
	for _, point := range last {
		samples = append(samples, point)
	}
	return samples
}

func (s *sender) showsAll(ctx context.Context, points []string) bool {
	wanted := newReadBack()
	wanted.note(points)
	for p := range wanted.waiting {
		if shown, _ := shows(ctx, s.target, p); !shown {
			return false
		}
		s.noteProgress()
	}
	return true
}
