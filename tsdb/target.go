package tsdb

import (
	"cmp"
	"encoding/base64"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode"
)

// DefaultPatience is the patience of a [Target] that sets none.
const DefaultPatience = 10 * time.Second

// A Target is a bucket on an InfluxDB server.
type Target struct {
	// URL is the server's address, such as http://127.0.0.1:8086.
	URL string
	// Bucket is, on 1.8, a database or "database/retention-policy", and on 3 a database.
	Bucket string
	// Org is needed by 2.x alone.
	Org string
	// Token is, on 1.8, "user:password". No error of this package contains it.
	Token string
	// Patience is how long one request may take, and how long [Push] and [Feed.Finish] wait
	// without progress before they give up.
	Patience time.Duration
}

func (t Target) patience() time.Duration {
	if t.Patience <= 0 {
		return DefaultPatience
	}
	return t.Patience
}

// address checks what can be checked without a server. Its errors never quote the URL, because
// in one that does not parse there is no telling which part is a password.
func (t Target) address() (*url.URL, error) {
	u, err := url.Parse(t.URL)
	switch {
	case err != nil || (u.Scheme != "http" && u.Scheme != "https") || u.Hostname() == "" || !validPort(u.Port()):
		return nil, refused("the InfluxDB URL is not valid; write it like http://127.0.0.1:8086")
	case strings.ContainsAny(t.URL, "?#") || strings.Contains(u.Path, "@"):
		return nil, refused("the InfluxDB URL has a ?, # or stray @; give only the server's address, " +
			"and any token in INFLUX_TOKEN")
	case t.Bucket == "":
		return nil, refused("the InfluxDB bucket has no name; give one with --bucket")
	case strings.ContainsFunc(t.token(), unicode.IsControl):
		return nil, refused("INFLUX_TOKEN has a control character in it; copy the token again")
	}
	// The client resolves its paths against this one, which a reverse proxy may need.
	u.Path, u.RawPath = strings.TrimSuffix(u.Path, "/")+"/", ""
	return u, nil
}

func validPort(port string) bool { return len(port) < 5 || (len(port) == 5 && port <= "65535") }

// token drops the newline that a token read from a file tends to bring.
func (t Target) token() string { return strings.TrimSpace(t.Token) }

// authorization is the header's value. A token takes precedence over credentials in the URL.
func (t Target) authorization(user *url.Userinfo) string {
	switch {
	case t.token() != "":
		return "Token " + t.token()
	case user != nil:
		return "Basic " + basicCredentials(user)
	default:
		return ""
	}
}

func basicCredentials(user *url.Userinfo) string {
	password, _ := user.Password()
	return base64.StdEncoding.EncodeToString([]byte(user.Username() + ":" + password))
}

// redactor replaces the credentials in a text, since a server or a proxy may echo them.
func (t Target) redactor(user *url.Userinfo) *strings.Replacer {
	_, tokenPassword, _ := strings.Cut(t.token(), ":")
	secrets := []string{t.token(), tokenPassword}
	if user != nil {
		password, _ := user.Password()
		secrets = append(secrets, basicCredentials(user), user.Username(), password)
	}
	// Longest first, or one secret within another would leave the rest of that one showing.
	slices.SortFunc(secrets, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	var pairs []string
	for _, secret := range secrets {
		if secret != "" {
			pairs = append(pairs, secret, "***")
		}
	}
	return strings.NewReplacer(pairs...)
}
