package core

// A Sample is one point on a trajectory: the state of an entity at the instant of a step.
// Where an entity is sampled twice in an instant, the later value of each field holds.
// Samples may share their Fields, so nobody may change those.
type Sample struct {
	Kind   string // the kind of entity, such as "berth"
	ID     string
	Fields []Field
}

// FieldType says which member of a Field holds its value.
type FieldType uint8

// The types that a field can have. A field keeps its type for the whole run.
const (
	FloatField FieldType = iota
	IntField
	TextField
	BoolField
)

// A Field is a named value in a Sample. Make one with Float, Int, Text or Bool.
type Field struct {
	Key   string
	Type  FieldType
	Bool  bool
	Float float64
	Int   int64
	Text  string
}

// Float makes a floating-point field. The value must be finite.
func Float(key string, v float64) Field { return Field{Key: key, Type: FloatField, Float: v} }

// Int makes an integer field.
func Int(key string, v int64) Field { return Field{Key: key, Type: IntField, Int: v} }

// Text makes a text field.
func Text(key, v string) Field { return Field{Key: key, Type: TextField, Text: v} }

// Bool makes a true-or-false field.
func Bool(key string, v bool) Field { return Field{Key: key, Type: BoolField, Bool: v} }
