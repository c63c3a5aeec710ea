package host

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// checkPins makes sure that each pinned checksum is that of a file which the command names. That
// serves a program and an interpreter's script alike, with no need to tell which is the plugin.
func (c Command) checkPins() error {
	if len(c.SHA256) == 0 {
		return nil
	}
	sums := map[string]bool{}
	var listing strings.Builder
	for i, arg := range c.Args {
		if sum, err := checksum(c.pathOf(arg, i == 0)); err == nil {
			sums[sum] = true
			fmt.Fprintf(&listing, "\n  %s  %s", sum, arg)
		}
	}
	for _, pin := range c.SHA256 {
		if !sums[strings.ToLower(pin)] {
			return mistake.In("sha256", "no file of the command has the checksum %s, so it was not started. They have:%s", pin, listing.String())
		}
	}
	return nil
}

func (c Command) pathOf(arg string, isProgram bool) string {
	switch {
	case isProgram && filepath.Base(arg) == arg:
		path, _ := exec.LookPath(arg) // where there is none, there is no checksum
		return path
	case filepath.IsAbs(arg):
		return arg
	}
	return filepath.Join(c.Dir, arg)
}

func checksum(path string) (string, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() { // a pipe would never end
		return "", os.ErrNotExist
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)), err
}
