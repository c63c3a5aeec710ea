package web

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func checkRuns(runs string) error {
	if info, err := os.Stat(runs); err == nil && !info.IsDir() {
		return mistake.At("--runs", 0, "%s is a file; name the folder that holds your results", runs)
	}
	return nil
}

// folder is the one way to the files of a result. It reads nothing outside the runs folder, wherever
// a link points, and stops once the reader of the page has gone.
func folder(ctx context.Context, runs, dir string) results.Reader {
	return results.Reader{Dir: dir, Opener: func(path string) (io.ReadCloser, error) {
		root, err := os.OpenRoot(runs)
		if err != nil {
			return nil, err
		}
		defer root.Close()
		info, err := root.Stat(path)
		if err != nil {
			return nil, &fs.PathError{Op: "open", Path: path, Err: errors.Unwrap(err)}
		}
		if !info.Mode().IsRegular() { // To open a named pipe is to wait for ever.
			return nil, &fs.PathError{Op: "open", Path: path, Err: errors.New("is not a plain file")}
		}
		file, err := root.Open(path)
		return wanted{file, ctx}, err
	}}
}

// wanted is a file that can be read for as long as its context lasts.
type wanted struct {
	io.ReadCloser
	ctx context.Context
}

func (w wanted) Read(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.ReadCloser.Read(p)
}
