package web

import (
	"log/slog"
	"net/http"
	"time"
)

// healthPath needs no token, so its answer says nothing of the terminal.
const healthPath = "/healthz"

// health fails only where the server cannot do its job. Old data and failed forecasts are for /metrics:
// a supervisor that restarted the server for those would mend nothing.
func (s *Server) health(w http.ResponseWriter, _ *http.Request) {
	if s.live != nil && s.live.Status().StoreFails {
		writeJSON(w, http.StatusServiceUnavailable, failure{Error: "The live store cannot be written."})
		return
	}
	writeJSON(w, http.StatusOK, map[string]string{"status": "ok"})
}

func (l *livePages) backup(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "application/gzip")
	w.Header().Set("Content-Disposition", `attachment; filename="live-store.tar.gz"`)
	out := &longAnswer{w: w}
	err := l.shadow.Backup(out)
	if err == nil {
		return
	}
	slog.Error("making a backup", "error", err)
	if out.begun {
		panic(http.ErrAbortHandler) // breaks the connection, so that half a backup is not taken for a whole one
	}
	w.Header().Del("Content-Disposition")
	l.fail(w, r, http.StatusInternalServerError, "The store could not be copied. The server's log says why.")
}

// A longAnswer may take any time, as long as its reader keeps reading.
type longAnswer struct {
	w     http.ResponseWriter
	begun bool
}

func (a *longAnswer) Write(p []byte) (int, error) {
	a.begun = true
	_ = http.NewResponseController(a.w).SetWriteDeadline(time.Now().Add(writeTimeout)) // or else the server's own holds
	return a.w.Write(p)
}
