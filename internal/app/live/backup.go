package live

import (
	"archive/tar"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"sync"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/store"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// Backup writes the store's files as a gzipped tar archive, as they were at one moment. Events are
// taken meanwhile, however slow w is.
func (s *Shadow) Backup(w io.Writer) error {
	// The database goes through a file, since it cannot grow while a transaction reads it.
	database, err := os.CreateTemp("", "quaytwin-backup-")
	if err != nil {
		return err
	}
	defer os.Remove(database.Name())
	defer database.Close()
	databaseSize, pointsSize, err := s.snapshot(database)
	if err != nil {
		return err
	}
	zipped := gzip.NewWriter(w)
	archive := tar.NewWriter(zipped)
	add := func(name string, file *os.File, size int64) error {
		err := archive.WriteHeader(&tar.Header{Name: name, Size: size, Mode: 0o600, ModTime: time.Now().Truncate(time.Second)})
		if err == nil {
			_, err = io.Copy(archive, io.NewSectionReader(file, 0, size))
		}
		return err
	}
	if err := add(results.LiveFile, database, databaseSize); err != nil {
		return err
	}
	if err := add(results.TrajectoriesFile, s.points.file, pointsSize); err != nil {
		return err
	}
	return errors.Join(archive.Close(), zipped.Close())
}

// snapshot copies the database, and says how long the file of points was then. That file only grows.
func (s *Shadow) snapshot(w io.Writer) (databaseSize, pointsSize int64, err error) {
	s.mu.Lock()
	unlock := sync.OnceFunc(s.mu.Unlock)
	defer unlock()
	if pointsSize, err = s.points.file.Seek(0, io.SeekCurrent); err != nil {
		return 0, 0, err
	}
	err = s.store.View(func(tx store.Tx) (err error) {
		unlock()
		databaseSize, err = tx.WriteTo(w)
		return err
	})
	return databaseSize, pointsSize, err
}
