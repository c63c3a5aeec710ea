package web

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"strings"
	"sync"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

// These bound a search, should --runs name a folder that holds much else.
const (
	maxDepth   = 8
	maxFolders = 50_000
)

// An index knows the results under the runs folder. It reads a result again only once it has changed.
type index struct {
	runs string

	mutex sync.Mutex
	known map[string]*entry // by id; an entry is never changed
}

// find gives nil for an id that no folder has.
func (x *index) find(id string) *entry {
	x.mutex.Lock()
	e := x.known[id]
	x.mutex.Unlock()
	if e != nil {
		if root, err := os.OpenRoot(x.runs); err == nil {
			defer root.Close()
			files, _ := fs.ReadDir(root.FS(), e.Dir) // A folder that has gone has no result.
			return x.entryOf(e.Dir, files, e)
		}
	}
	all, _ := x.scan()
	return withID(all, id)
}

// scan gives every result, in no order, and says what kept it from finding more.
func (x *index) scan() (entries []*entry, notice string) {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	root, err := os.OpenRoot(x.runs)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, ""
	} else if err != nil {
		return nil, "The runs folder cannot be read: " + err.Error()
	}
	defer root.Close()
	before := x.known
	x.known = map[string]*entry{}
	dirs := []string{"."}
	for i := 0; i < len(dirs) && i < maxFolders; i++ { // dirs grows as it is searched
		dir := dirs[i]
		files, err := fs.ReadDir(root.FS(), dir)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			notice = "A folder cannot be read: " + err.Error()
		}
		if e := x.entryOf(dir, files, before[idOf("folder", dir)]); e != nil {
			x.known[e.ID], entries = e, append(entries, e)
		}
		for _, file := range files { // A link is no folder here, so none is followed.
			if name := file.Name(); file.IsDir() && name != results.InputsDir && name[0] != '.' && strings.Count(dir, "/") < maxDepth-1 {
				dirs = append(dirs, path.Join(dir, name))
			}
		}
	}
	if len(dirs) > maxFolders {
		notice = fmt.Sprintf("Only the first %d folders were searched. Name a smaller folder with --runs.", maxFolders)
	}
	return entries, notice
}

// entryOf describes a folder with these files, unless they are as before. It gives nil for one that
// holds no result.
func (x *index) entryOf(dir string, files []fs.DirEntry, before *entry) *entry {
	e := &entry{ID: idOf("folder", dir), Dir: dir, files: map[string]bool{}}
	for _, file := range files {
		name := file.Name()
		e.files[name] = true
		e.stamp += name + "/"
		if path.Ext(name) != ".json" && name != results.InputsDir {
			continue
		}
		if info, err := file.Info(); err == nil {
			e.stamp += fmt.Sprintln(info.Size(), info.ModTime().UnixNano())
			if info.ModTime().After(e.Made) {
				e.Made = info.ModTime()
			}
		}
	}
	if before != nil && before.stamp == e.stamp {
		return before
	}
	if !e.describe(folder(context.Background(), x.runs, dir)) {
		return nil
	}
	return e
}
