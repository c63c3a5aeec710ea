package web

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// TokenVariable is the environment variable that holds the token.
const TokenVariable = "QUAYTWIN_TOKEN"

const (
	// minTokenLength puts guessing out of reach, at the rate at which requests are taken.
	minTokenLength = 16
	signInPath     = "/sign-in"
	cookieName     = "quaytwin"
	// cookieLife is long, since a wall screen has no keyboard.
	cookieLife = 365 * 24 * time.Hour
)

func checkToken(token string) error {
	if token != "" && len(token) < minTokenLength {
		return mistake.At(TokenVariable, 0, "is too short to be safe; give it %d characters or more", minTokenLength)
	}
	return nil
}

// pass is what a browser keeps in place of the token.
func pass(token string) string {
	mac := hmac.New(sha256.New, []byte(token))
	mac.Write([]byte("quaytwin dashboard"))
	return hex.EncodeToString(mac.Sum(nil))
}

// opens takes the same time however much of a pass is right.
func (s *Server) opens(given string) bool {
	return hmac.Equal([]byte(given), []byte(pass(s.options.Token)))
}

func (s *Server) admits(r *http.Request) bool {
	if s.options.Token == "" || r.URL.Path == signInPath || r.URL.Path == healthPath {
		return true
	}
	if name, isStatic := strings.CutPrefix(r.URL.Path, "/static/"); isStatic && assets[name] != nil {
		return true // the form needs its style
	}
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		return s.opens(pass(strings.TrimSpace(token)))
	}
	cookie, err := r.Cookie(cookieName)
	return err == nil && s.opens(cookie.Value)
}

func (s *Server) askForToken(w http.ResponseWriter, r *http.Request, notice string) {
	w.Header().Set("WWW-Authenticate", "Bearer")
	if !wantsPage(r) {
		s.fail(w, r, http.StatusUnauthorized, "The token is missing or wrong. Send that of "+TokenVariable+" as the header Authorization: Bearer TOKEN.")
		return
	}
	s.page(w, r, http.StatusUnauthorized, view{Title: "Sign in", Template: "sign-in", Data: notice})
}

func (s *Server) signInForm(w http.ResponseWriter, r *http.Request) {
	if s.options.Token == "" {
		s.home(w, r)
		return
	}
	s.page(w, r, http.StatusOK, view{Title: "Sign in", Template: "sign-in"})
}

func (s *Server) signIn(w http.ResponseWriter, r *http.Request) {
	if err := r.ParseForm(); err != nil {
		s.failBody(w, r, err)
		return
	}
	given := pass(strings.TrimSpace(r.PostForm.Get("token")))
	if !s.opens(given) {
		s.askForToken(w, r, "That is not the token.")
		return
	}
	http.SetCookie(w, &http.Cookie{
		Name: cookieName, Value: given, Path: "/", MaxAge: int(cookieLife.Seconds()), HttpOnly: true, SameSite: http.SameSiteLaxMode,
		Secure: strings.HasPrefix(r.Header.Get("Origin"), "https://"), // behind a proxy that adds TLS
	})
	s.home(w, r)
}
