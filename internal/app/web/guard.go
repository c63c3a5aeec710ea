package web

import (
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// contentPolicy lets a page use the dashboard's own files and nothing else: no inline script or style.
const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

// ServeHTTP is the guard: no request reaches a route but through it.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", contentPolicy)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	header.Set("Referrer-Policy", "same-origin")
	header.Set("Cache-Control", "no-store")
	switch {
	case !s.rates.allow(r.RemoteAddr):
		header.Set("Retry-After", "1")
		s.fail(w, r, http.StatusTooManyRequests, tooManyRequests)
	case !s.knowsHost(r):
		s.fail(w, r, http.StatusMisdirectedRequest, "The dashboard does not answer to this host name. To allow it, start it with --host NAME.")
	case fromAnotherSite(r):
		s.fail(w, r, http.StatusForbidden, "Requests from other sites' pages are refused.")
	case !s.admits(r):
		s.askForToken(w, r, "")
	case r.ContentLength > maxBodyBytes:
		s.fail(w, r, http.StatusRequestEntityTooLarge, bodyTooLarge)
	default:
		r.Body = http.MaxBytesReader(w, r.Body, maxBodyBytes)
		s.mux.ServeHTTP(w, r)
	}
}

// knowsHost keeps out a site that has pointed its own name at this machine (DNS rebinding).
func (s *Server) knowsHost(r *http.Request) bool {
	name := hostName(r.Host)
	if ip, err := netip.ParseAddr(name); err == nil {
		local, _ := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
		if ip.IsLoopback() || (local != nil && local.IP.Equal(ip.AsSlice())) {
			return true
		}
	}
	same := func(host string) bool { return hostName(host) == name }
	return name != "" && (name == "localhost" || same(s.options.Addr) || slices.ContainsFunc(s.options.Hosts, same))
}

// hostName drops the port, which a proxy or a tunnel may change.
func hostName(host string) string { return strings.ToLower((&url.URL{Host: host}).Hostname()) }

func checkHosts(hosts []string) error {
	for _, host := range hosts {
		if hostName(host) == "" || strings.ContainsAny(host, "/*, ") {
			return mistake.At("--host", 0, "%q is not a host name; write it like twin.example.com, with a --host for each name", host)
		}
	}
	return nil
}

// fromAnotherSite lets only a link to a page through. Browsers send Sec-Fetch-Site to HTTPS and
// loopback alone, and programs send neither header.
func fromAnotherSite(r *http.Request) bool {
	switch r.Header.Get("Sec-Fetch-Site") {
	case "same-origin", "none":
		return false
	case "":
		origin := r.Header.Get("Origin")
		return origin != "" && origin != "http://"+r.Host && origin != "https://"+r.Host
	}
	return r.Method != http.MethodGet || r.Header.Get("Sec-Fetch-Mode") != "navigate" || r.Header.Get("Sec-Fetch-Dest") != "document"
}
