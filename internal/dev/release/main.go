// Command release builds the archives of a release in dist/. Run it at the root of the repository.
package main

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

var platforms = []string{"linux-amd64", "linux-arm64", "darwin-amd64", "darwin-arm64", "windows-amd64"}

// beside are the paths whose committed files go with the program.
var beside = []string{
	"README.md", "docs", "grafana", "python", "examples", "proto/*.proto",
	// The manual links to these.
	"proto/doc.go", "plugins/policy/doc.go", "internal/planner/*/doc.go", "internal/app/live/dcsa/doc.go",
	"internal/app/web/openapi.yaml", "scenarios/hinterland-paper/scenario.toml",
}

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 || !regexp.MustCompile(`^v[0-9][0-9A-Za-z.+-]*$`).MatchString(os.Args[1]) {
		log.Fatal("give the version, as in: task release -- v1.0.0")
	}
	if err := release(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func release(version string) error {
	listing, err := exec.Command("git", append([]string{"ls-files", "-z", "--"}, beside...)...).Output()
	if err != nil {
		return fmt.Errorf("listing the committed files: %w", err)
	}
	files := strings.Split(strings.TrimSuffix(string(listing), "\x00"), "\x00")
	var sums strings.Builder
	for _, platform := range platforms {
		archive, err := build(version, platform, files)
		if err == nil && platform == runtime.GOOS+"-"+runtime.GOARCH {
			err = try(archive, version)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		data, err := os.ReadFile(archive)
		if err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(data), filepath.Base(archive))
		fmt.Println(archive)
	}
	return os.WriteFile(filepath.Join("dist", "quaytwin-"+version+".sha256"), []byte(sums.String()), 0o644)
}

func build(version, platform string, files []string) (archive string, err error) {
	work, err := os.MkdirTemp("", "quaytwin-release-")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(work)
	system, processor, _ := strings.Cut(platform, "-")
	name, program, write, suffix := "quaytwin-"+version+"-"+platform, "quaytwin", writeTar, ".tar.gz"
	if system == "windows" {
		program, write, suffix = "quaytwin.exe", writeZip, ".zip"
	}
	folder := filepath.Join(work, name)
	compile := exec.Command("go", "build", "-trimpath", "-o", filepath.Join(folder, program),
		"-ldflags", "-s -w -X github.com/quaytwin/quaytwin/internal/output/version.release="+version, "./cmd/quaytwin")
	compile.Env, compile.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor), os.Stderr
	failures := []error{compile.Run(), os.MkdirAll("dist", 0o755)}
	for _, file := range files {
		failures = append(failures, copyFile(file, filepath.Join(folder, file)))
	}
	if err := errors.Join(failures...); err != nil {
		return "", err
	}
	out, err := os.Create(filepath.Join("dist", name+suffix))
	if err != nil {
		return "", err
	}
	return out.Name(), errors.Join(write(out, os.DirFS(work)), out.Close())
}

func copyFile(from, to string) error {
	data, err := os.ReadFile(from)
	if err == nil {
		err = os.MkdirAll(filepath.Dir(to), 0o755)
	}
	if err != nil {
		return err
	}
	return os.WriteFile(to, data, 0o644)
}

// try unpacks an archive elsewhere, with the system's own tar, and runs the main job with nothing on PATH.
func try(archive, version string) error {
	dir, err := os.MkdirTemp("", "quaytwin-unpacked-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if output, err := exec.Command("tar", "-xf", archive, "-C", dir, "--strip-components", "1").CombinedOutput(); err != nil {
		return fmt.Errorf("unpacking: %w: %s", err, output)
	}
	run := exec.Command(filepath.Join(dir, "quaytwin"), "run", "tanjung-priok", "--json")
	run.Dir, run.Env = dir, append(os.Environ(), "PATH=")
	output, err := run.CombinedOutput()
	for _, want := range []string{`"status": "complete"`, `"cost_total": 984398.2`, `"version": "` + version + `"`} {
		if err != nil || !strings.Contains(string(output), want) {
			return errors.Join(fmt.Errorf("unpacked, the main job does not give %s:\n%s", want, output), err)
		}
	}
	fmt.Println("unpacked elsewhere, this one runs the main job:")
	return nil
}
