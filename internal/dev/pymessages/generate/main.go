// Command generate writes the Python package's messages. Run it from the root of the repository.
package main

import (
	"log"
	"os"
	"path/filepath"

	"github.com/quaytwin/quaytwin/internal/dev/pymessages"
)

func main() {
	files, err := pymessages.Files()
	if err != nil {
		log.Fatal(err)
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(pymessages.Dir, name), content, 0o644); err != nil {
			log.Fatal(err)
		}
	}
}
