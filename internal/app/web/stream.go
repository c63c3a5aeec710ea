package web

import (
	"fmt"
	"net/http"
	"strings"
	"time"
)

// eventStream starts an answer of server-sent events, and gives the function that sends one. The
// stream outlives the server's write timeout, which applies to each event instead.
func eventStream(w http.ResponseWriter) (send func(name, data string) error) {
	control := http.NewResponseController(w)
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("X-Accel-Buffering", "no") // or nginx holds the events back
	_ = control.Flush()
	lines := strings.NewReplacer("\r\n", "\ndata: ", "\r", "\ndata: ", "\n", "\ndata: ")
	return func(name, data string) error {
		_ = control.SetWriteDeadline(time.Now().Add(writeTimeout))
		if _, err := fmt.Fprintf(w, "event: %s\ndata: %s\n\n", name, lines.Replace(data)); err != nil {
			return err
		}
		return control.Flush()
	}
}
