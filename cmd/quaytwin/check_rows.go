package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/lazy"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

// A rowPrinter lists the rows of a table that were left out or look odd.
type rowPrinter struct {
	io.Writer
	all bool
}

const (
	rowsShown    = 3 // of each reason
	reasonsShown = 20
)

// particulars are the cells and numbers by which two reasons of one kind differ.
var particulars = lazy.Regexp(`"(?:[^"\\]|\\.)*"|\S+:\d+|\d[\d:.-]*`)

// leftOut keeps the rows that a filter turned away apart from those that have something wrong.
func (p rowPrinter) leftOut(section string, remarks []table.Remark) {
	var unmatched, others []table.Remark
	for _, remark := range remarks {
		if remark.Reason == table.NotMatching(section) {
			unmatched = append(unmatched, remark)
		} else {
			others = append(others, remark)
		}
	}
	if p.all {
		p.print("left out by "+section+".where", unmatched)
	} else if len(unmatched) > 0 {
		fmt.Fprintf(p, "%s left out by %s.where\n", plural(len(unmatched), "row"), section)
	}
	p.print("left out", others)
}

// print shows a few rows of each kind of reason, and counts the rest.
func (p rowPrinter) print(what string, remarks []table.Remark) {
	if len(remarks) == 0 {
		return
	}
	var kinds []string
	byKind := map[string][]table.Remark{}
	for _, remark := range remarks {
		kind := particulars().ReplaceAllString(remark.Reason, "")
		if p.all {
			kind = ""
		}
		if byKind[kind] == nil {
			kinds = append(kinds, kind)
		}
		byKind[kind] = append(byKind[kind], remark)
	}
	var rows [][]string
	shown := 0
	for _, kind := range kinds[:min(len(kinds), reasonsShown)] {
		alike := byKind[kind]
		count := len(alike)
		if !p.all && count > rowsShown+1 {
			count = rowsShown
		}
		for _, remark := range alike[:count] {
			rows = append(rows, []string{remark.Place(), remark.Reason})
		}
		if shown += count; count < len(alike) {
			rows = append(rows, []string{"", fmt.Sprintf("and %d more like these, %d in all", len(alike)-count, len(alike))})
		}
	}
	heading := []string{plural(len(remarks), "row"), what}
	if shown < len(remarks) {
		heading = append(heading, "(--all-rows lists them all)")
	}
	fmt.Fprintf(p, "%s:\n", strings.Join(heading, " "))
	printTable(p, rows)
}
