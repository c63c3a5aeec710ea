// Package grafana builds the dashboards of the grafana/ folder. It is no part of the quaytwin binary.
//
// It uses the Grafana Foundation SDK. Edit the Go code and run "task grafana"; a test fails while the
// committed files are out of date.
//
// # What the tests try
//
// go test ./internal/dev/grafana fills one bucket of a real InfluxDB 1.8.10 with a run, a validation,
// a study and a live shadow of a week or so. It then sends every query of the committed dashboards,
// substituting $timeFilter, $__interval, ${__from}, ${__to} and ${name:regex} with its own imitation
// of Grafana.
//
//   - Every panel and variable: It has values for the results that it is meant for, and none for the
//     others.
//   - The values: Against summary.json, calls.csv, validation.json, comparison.json and the shadow's
//     own view.
//   - Quoting: A setting named with (, / and * is found. A variable set to .*, or to a piece of a
//     query, finds nothing.
//   - The data source's file: A request made from its address, method and header is let in with the
//     token, and refused with another.
//
// Not tried: Grafana itself, in any version. That leaves the loading of the files, the look of the
// panels, their units, links and transformations, and Grafana's own substitution. Nor were InfluxDB
// 2.x and 3 tried; only the list of runs was sent to an imitation of 3.
package grafana
