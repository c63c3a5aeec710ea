# Run with Task (taskfile.dev), or with Go alone: go tool -modfile=tools/task/go.mod task NAME
version: "3"

tasks:
  build:
    desc: Build bin/quaytwin
    env: { CGO_ENABLED: "0" }
    cmd: go build -o bin/ ./cmd/quaytwin

  test:
    desc: Run the tests, with a sample of each long sweep
    cmd: go test ./...

  test-slow:
    desc: Run the tests with the slow ones and the whole of each sweep, as .ci/run does
    env: { QUAYTWIN_SLOW: "1" }
    cmd: go test -timeout 30m ./...

  lint:
    desc: Run go vet and golangci-lint, on the tests too
    cmds:
      - go vet ./...
      - go tool -modfile=tools/golangci-lint/go.mod golangci-lint run

  api:
    desc: Fail if the exported Go API is no longer compatible with the release
    cmd: .ci/apidiff

  highs:
    desc: Install the WebAssembly build of HiGHS for the tests; needs Node.js and npm
    cmd: npm ci --prefix tools/highs --ignore-scripts --no-audit --no-fund

  lint-python:
    desc: Run flake8 and mypy
    cmds:
      - python3 -m flake8 .
      - python3 -m mypy bench python/quaytwin examples

  test-python:
    desc: Run the Python package's own tests; needs grpcio and protobuf
    cmd: python3 -m unittest discover -s python/tests -t python

  bench:
    desc: Run the benchmarks, one package at a time
    cmd: go test -p 1 -run '^$' -bench '{{default "." .CLI_ARGS}}' -timeout 1h ./...

  simpy:
    desc: Run quaytwin and SimPy side by side on one job list; needs Python with simpy
    cmd: go test ./bench -run '^$' -bench SimPy -benchtime 1x -v

  slurm:
    desc: Test compare --slurm on a real one-node Slurm; needs root, slurmctld, slurmd and slurm-client
    cmd: go test -tags slurm -exec "sh '{{.ROOT_DIR}}/internal/app/slurm/testdata/one-node.sh'" -run RealSlurm -count 1 -v ./cmd/quaytwin

  kills:
    desc: Kill over 100 plugin processes of whole-port at random moments, on Linux
    env: { QUAYTWIN_SLOW: "1" }
    cmd: go test ./internal/engine/twin -run KillAtAnyMoment -count 1 -v -kills 100

  release:
    desc: Build the archives in dist/, and try the one for this machine; task release -- VERSION
    cmd: go run ./internal/dev/release {{.CLI_ARGS}}

  generate:
    desc: Make the Go code of proto/ and the Python package's messages from the .proto files
    cmds:
      - go tool -modfile=tools/buf/go.mod buf generate
      - go run ./internal/dev/pymessages/generate

  docs:
    desc: Rewrite the manual's tables of settings and figures from the program's own descriptions
    cmd: go run ./internal/dev/manual/generate

  grafana:
    desc: Make the dashboards of grafana/ from internal/dev/grafana
    cmd: go run ./internal/dev/grafana/generate

  influx:
    desc: Run an InfluxDB on 127.0.0.1:8086 with the bucket quaytwin, and its data in .influxdb/
    cmd: go run ./internal/dev/influxtest/serve
