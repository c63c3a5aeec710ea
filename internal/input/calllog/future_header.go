package calllog

import (
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/lazy"
	"github.com/quaytwin/quaytwin/internal/input/table"
)

// The words that headers are judged by, as table.Fold gives them. Those of plans and records are in
// the languages whose months can be read.
var (
	plannedWord = lazy.Regexp(`^(e|p|r|s)t[abcds]\d*$|^(est|exp|req|sch|due|cut|soll|eta|latest|earliest|next|free)$|` +
		`plan|estim|expect|sched|request|forecast|predict|proforma|window|slot|deadline|cutoff|closing|target|agreed|contract|book|promis|commit|` +
		`nominat|berthby|leaveby|tide|highwater|previs|prevu|program|janela|ventana|limit|voraus|erwart|verwacht|rencana|jadwal|perkiraan`)
	recordedWord = lazy.Regexp(`^at[bcds]$|^(act|actual|real|ist|recorded|departed|sailed|berthed|unberthed|completed|finished|ended)$|` +
		`efe[ck]?tiv|effe[ck]tiv|realis|realiz|tatsach|werkelijk|aktual`)
	// A header names an outcome if it has an outcomeWord, and no others than fillerWords.
	outcomeWord = lazy.Regexp(`^(stay|wait|waited|waiting|turnaround|late|lateness|productivity|portstay|waittime)$`)
	fillerWord  = lazy.Regexp(`^(h|hrs?|hours?|min|mins|minutes|days?|time|actual|real|recorded|total|gross|net|` +
		`port|berth|anchor|anchorage|vessel|ship|at|in|for|of|twin|field)$`)
	// A word ends where letters do, and before a capital that follows a small letter.
	headerWord = lazy.Regexp(`\p{Lu}+\p{Ll}*|\p{Ll}+|\p{Lo}+`)
)

func wordsOf(header string) []string {
	words := headerWord().FindAllString(header, -1)
	for i := range words {
		words[i] = table.Fold(words[i])
	}
	return words
}

func saysRecorded(header string) bool {
	return slices.ContainsFunc(wordsOf(header), recordedWord().MatchString)
}

func saysPlanned(header string) bool {
	words := wordsOf(header)
	return slices.ContainsFunc(append(words, strings.Join(words, "")), plannedWord().MatchString)
}

// futureHeader says so if the header of a column of amounts names the outcome of a call.
func futureHeader(header string, headers []string) (why string) {
	// A cost or crane-hours may well be agreed beforehand, unless they stand beside a run's other figures.
	figures := []string{"wait_h", "stay_h", "turnaround_h"}
	isOfARun := count(figures, func(figure string) bool { return slices.Contains(headers, figure) }) > 1
	if isOfARun && slices.Contains(append(figures, "crane_hours", "cost"), header) {
		return "it is a result in the calls.csv of an earlier run"
	}
	words := slices.DeleteFunc(wordsOf(header), fillerWord().MatchString)
	if len(words) > 0 && count(words, outcomeWord().MatchString) == len(words) {
		return "its header names what is known only once the ship has been served"
	}
	return ""
}
