package main

import (
	"cmp"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/quaytwin/quaytwin/internal/app/live/playback"
	"github.com/quaytwin/quaytwin/internal/app/web"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func serveCommand() *cobra.Command {
	var options web.Options
	var influx influxFlags
	var shadowing liveFlags
	command := &cobra.Command{
		Use:   "serve",
		Short: "Serve the dashboard",
		Long: `Serve the dashboard until Ctrl-C.

It listens on loopback. Any other address needs a token, in ` + web.TokenVariable + `.`,
		Example: `  quaytwin serve --demo
  quaytwin serve --runs runs --addr 127.0.0.1:8080
  quaytwin serve --live fitted.toml --watch schedule.csv`,
		RunE: func(command *cobra.Command, _ []string) error {
			group, ctx := errgroup.WithContext(interruptible())
			options.Token, options.Influx = strings.TrimSpace(os.Getenv(web.TokenVariable)), influx.target()
			shadow, err := shadowing.open(ctx, options, command.ErrOrStderr())
			if err != nil {
				return err
			}
			if shadow != nil {
				defer shadow.Close()
				options.InfluxZone = cmp.Or(options.InfluxZone, shadow.Scenario.Timezone)
			}
			server, err := web.New(options)
			if err != nil {
				return err
			}
			listener, url, err := server.Listen()
			if err != nil {
				return err
			}
			if shadow != nil {
				server.AddLive(shadow)
				shadowing.start(ctx, group, shadow, playback.Client{URL: url, Token: options.Token}, command.OutOrStdout())
			}
			fmt.Fprintf(command.OutOrStdout(), "The dashboard is at %s\n", url)
			group.Go(func() error { return server.Serve(ctx, listener) })
			return group.Wait()
		},
	}
	influx.register(command)
	shadowing.register(command)
	flags := command.Flags()
	flags.Lookup("influx").Usage = "also use the InfluxDB at this `URL`; the token comes from INFLUX_TOKEN"
	flags.StringVar(&options.InfluxZone, "influx-timezone", "", "the time `zone` in which to show runs that are only in InfluxDB; that of --live, or else UTC")
	flags.StringVar(&options.Runs, "runs", results.DefaultDir, "the `folder` of results to show")
	flags.StringVar(&options.Addr, "addr", web.DefaultAddr, "listen on `HOST:PORT`; port 0 takes any free one")
	flags.StringArrayVar(&options.Hosts, "host", nil, "also answer to this host `NAME`, such as a proxy's")
	return command
}
