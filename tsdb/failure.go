package tsdb

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
)

var (
	// ErrUnreachable is the cause when the server is down, slow or busy. Later it may do better.
	ErrUnreachable = errors.New("InfluxDB is unreachable or busy")
	// ErrRefused is the cause when trying again will not help: the URL, token, bucket or
	// organisation is wrong, or the server rejects the points themselves.
	ErrRefused = errors.New("InfluxDB refuses the points")
)

// A failure is a write that did not wholly succeed. It wraps none of the errors behind it, since
// those may hold credentials.
type failure struct {
	cause error // ErrUnreachable or ErrRefused
	text  string

	retryAfter time.Duration // the least wait that the server asks for
	tooLarge   bool          // a smaller batch may pass
	rejected   bool          // the points are at fault, so other points may pass
	dropped    int           // how many were rejected, where that is known
	empty      bool          // the only fault is that there were no points
}

func (f *failure) Error() string { return f.text }

func (f *failure) Unwrap() error { return f.cause }

func refused(format string, args ...any) *failure {
	return &failure{cause: ErrRefused, text: fmt.Sprintf(format, args...)}
}

func unreachable(format string, args ...any) *failure {
	return &failure{cause: ErrUnreachable, text: fmt.Sprintf(format, args...)}
}

// explainNoResponse explains a request that got no response.
func (c *client) explainNoResponse(err error, timeout time.Duration) *failure {
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err
	}
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case untrusted:
		return refused("%s has a certificate that is not trusted (%s); check the host name, "+
			"or add its authority to this system's", c.name, c.quote(err.Error()))
	case errors.Is(err, http.ErrSchemeMismatch):
		return refused("%s does not speak HTTPS; start the URL with http://", c.name)
	case errors.Is(err, context.DeadlineExceeded):
		return unreachable("%s did not answer within %s", c.name, timeout)
	default:
		return unreachable("%s cannot be reached: %s", c.name, c.quote(err.Error()))
	}
}

// What the versions of InfluxDB say. The status alone does not tell these apart.
var (
	saysNoBucket = regexp.MustCompile(`(?i)(database|retention policy|bucket.*) not found`)
	saysNoOrg    = regexp.MustCompile(`(?i)organization.* not found|either orgID or org`)
	saysEmpty    = regexp.MustCompile(`(?i)requires points|write was empty`)
	saysTooOld   = regexp.MustCompile(`(?i)(beyond|outside)( of)?( the)? retention`)
	saysDropped  = regexp.MustCompile(`dropped=(\d+)`)
)

// explainAnswer explains a response, and says what to do about it.
func (c *client) explainAnswer(a *answer) *failure {
	said := a.Error()
	if message := c.quote(a.message); message != "" {
		said += ": " + message
	}
	switch status := a.status; {
	case status == http.StatusRequestEntityTooLarge:
		f := refused("%s finds a point too large (%s); raise its limit on the size of a request", c.name, said)
		f.tooLarge, f.rejected = true, true
		return f
	case saysTooOld.MatchString(a.message):
		return c.tooOld(a, said)
	case status == http.StatusUnauthorized || status == http.StatusForbidden:
		return refused("%s does not let us write to bucket %q (%s); set INFLUX_TOKEN to a token that may, "+
			"or on 1.8 to user:password", c.name, c.target.Bucket, said)
	case saysNoOrg.MatchString(a.message):
		return refused("%s has no organisation %q (%s); name yours with --org", c.name, c.target.Org, said)
	case saysNoBucket.MatchString(a.message):
		return c.noBucket(said)
	case status == http.StatusTooManyRequests || status == http.StatusRequestTimeout ||
		(status >= http.StatusInternalServerError && status != http.StatusNotImplemented):
		return c.busy(a, said)
	case status == http.StatusBadRequest || status == http.StatusUnprocessableEntity:
		f := refused("%s rejects the write (%s)", c.name, said)
		if strings.Contains(a.message, "field type conflict") {
			f.text += "; the bucket holds that field with another type, so choose another with --bucket"
		}
		f.rejected, f.empty = true, saysEmpty.MatchString(a.message)
		return f
	default:
		return refused("%s does not answer like InfluxDB 1.8 or later (%s); check the URL, "+
			"which should end before /api/v2 and need no redirect", c.name, said)
	}
}

func (c *client) busy(a *answer, said string) *failure {
	f := unreachable("%s is busy (%s)", c.name, said)
	if f.retryAfter = a.retryAfter; f.retryAfter > 0 {
		f.text += fmt.Sprintf(" and asks for a wait of %s", f.retryAfter.Round(time.Second))
	}
	return f
}

func (c *client) noBucket(said string) *failure {
	database, _, _ := strings.Cut(c.target.Bucket, "/")
	// The remedy is there to be pasted into a shell, so only a harmless name goes into it.
	if !plainName.MatchString(database) {
		database = "NAME"
	}
	return refused("%s has no bucket %q (%s); choose another with --bucket, or create it: "+
		"on 2.x with `influx bucket create --name %[4]s`, on 1.8 with `influx -execute 'CREATE DATABASE \"%[4]s\"'`",
		c.name, c.target.Bucket, said, database)
}

var plainName = regexp.MustCompile(`^\w[\w.-]*$`)

func (c *client) tooOld(a *answer, said string) *failure {
	f := refused("%s drops points whose simulated dates are older than the retention of bucket %q (%s); "+
		"use a bucket that keeps data for ever, or lift the limit: on 2.x with "+
		"`influx bucket update --id ID --retention 0`, on 1.8 with `ALTER RETENTION POLICY autogen ON NAME DURATION INF`",
		c.name, c.target.Bucket, said)
	f.rejected = true
	// Only this count is of the whole batch. Those for other faults are of one shard.
	if count := saysDropped.FindStringSubmatch(a.message); count != nil {
		f.dropped, _ = strconv.Atoi(count[1])
	}
	return f
}

// explainHidden explains points that the server has confirmed, and that no query shows.
func (c *client) explainHidden() *failure {
	return refused("%s took points that no query shows, as InfluxDB 3 does when their simulated dates are older than "+
		"the retention of bucket %q; choose with --bucket one that keeps data for ever, as a new one does", c.name, c.target.Bucket)
}

// quote makes another program's words fit for a message: on one line, short, and with no secrets.
func (c *client) quote(text string) string {
	words := strings.FieldsFunc(c.redactor.Replace(text), func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) })
	return fmt.Sprintf("%.300s", strings.Join(words, " "))
}
