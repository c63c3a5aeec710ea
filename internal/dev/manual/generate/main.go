// Generate rewrites the generated tables of the manual. Run it from the top of the repository.
package main

import (
	"log"
	"os"

	"github.com/quaytwin/quaytwin/internal/dev/manual"
)

func main() {
	log.SetFlags(0)
	pages, err := manual.Pages(".")
	if err != nil {
		log.Fatalf("%v; run this from the top of the repository", err)
	}
	for path, page := range pages {
		fresh, err := manual.Refresh(page)
		if err == nil && fresh != page {
			err = os.WriteFile(path, []byte(fresh), 0o644)
		}
		if err != nil {
			log.Fatalf("%s: %v", path, err)
		}
	}
}
