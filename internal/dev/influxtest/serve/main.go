// Serve runs a local InfluxDB with the bucket quaytwin, until Ctrl-C. It listens on loopback only
// and asks for no token.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
)

func main() {
	config := influxtest.Config{Flux: true}
	flag.StringVar(&config.Dir, "dir", ".influxdb", "the folder for the data")
	flag.IntVar(&config.Port, "port", 8086, "the port on 127.0.0.1")
	flag.Parse()
	if err := serve(config); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func serve(config influxtest.Config) error {
	fmt.Println("Starting InfluxDB. The first time, it takes a few minutes to build.")
	daemon, err := influxtest.Launch(config)
	if err != nil {
		return err
	}
	defer daemon.Stop()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()

	if _, err := daemon.Query(influxtest.Query{Text: "CREATE DATABASE " + influxtest.Bucket}); err != nil {
		return err
	}
	fmt.Printf("InfluxDB is at %s, with bucket %s and data in %s. Ctrl-C stops it.\n",
		daemon.URL(), influxtest.Bucket, config.Dir)
	select {
	case <-ctx.Done():
		return nil
	case <-daemon.Exited:
		return errors.New("influxd has stopped")
	}
}
