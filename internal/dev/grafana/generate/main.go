// Generate writes the dashboards to grafana/dashboards. Run it from the top of the repository.
package main

import (
	"log"
	"os"
	"path/filepath"

	"github.com/quaytwin/quaytwin/internal/dev/grafana"
)

func main() {
	log.SetFlags(0)
	files, err := grafana.Files()
	if err != nil {
		log.Fatal(err)
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join("grafana", "dashboards", name), content, 0o644); err != nil {
			log.Fatalf("%v; run this from the top of the repository", err)
		}
	}
}
