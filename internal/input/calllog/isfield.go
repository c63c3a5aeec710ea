package calllog

// IsField reports whether a header spells the name of one of our own columns.
func IsField(header string) bool { return fieldLike(header) != "" }
