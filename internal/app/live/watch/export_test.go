package watch

// Trouble is what was last reported, which a view may not have yet.
func (w *Watcher) Trouble() string { return w.trouble }
