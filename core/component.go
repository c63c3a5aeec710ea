package core

// A Component is a model or a policy. It touches no file, network or wall clock, so what it
// gives is a function of its Setup and of the Inputs it has had.
type Component interface {
	// Describe says what the component reads and writes. It may be called before Start.
	Describe() Spec
	// Start takes the settings and the seed. It is called once, before the first Step.
	Start(Setup) error
	// Step acts at one instant. Every component is stepped at the start of a run, and after
	// that whenever it has mail or its Output.Next has come.
	Step(in Input, out *Output) error
}

// Spec is what a component says about itself.
type Spec struct {
	Name string
	Doc  string
	// Policy marks a component that decides. It is stepped only when the models are quiet.
	Policy bool
	// Reads and Writes are message topics.
	Reads, Writes []string
	Settings      []Setting
	// Defers are those of Reads to which a model has no answer that a policy must see. Such mail waits
	// for its next step, which comes at the latest once the policies have decided at that instant.
	Defers []string
	// Figures and Charts are what it adds to a run's results. They cannot depend on its settings.
	Figures []Figure
	Charts  []Chart
}

// Setting documents one key that a component accepts.
type Setting struct {
	Key, Type, Default, Doc string
	// Role, unless it is empty, says what the setting stands for, so that calibration and what-ifs can find it.
	Role string
}

// Setup is all that a component is told before a run.
type Setup struct {
	// Name is the component's name in this run.
	Name string
	Seed uint64
	// Settings is the component's own configuration, as a JSON object.
	Settings []byte
	// Files holds the content of the files that its settings name, by key.
	Files map[string][]byte
	// Common is what every component of the run is told alike.
	Common any
}

// A Message goes to every other component that reads its topic. Readers in one process share
// the Body, so nobody may change it once it is sent.
type Message struct {
	// From is the sender's name. The clock fills it in.
	From  string
	Topic string
	Body  any
}

// Input is what a component is given in a step. The Inbox is reused once Step returns.
type Input struct {
	Now   Time
	Inbox []Message
	// Alone promises that no mail will come before this time unless the component itself sends
	// a message. A transport uses it to take several steps in one round trip.
	Alone Time
}

// Output is what a component gives in a step. It comes empty, with Next set to Never.
type Output struct {
	Messages []Message
	Samples  []Sample
	// Next is when to be stepped again if no mail comes first.
	Next Time
	// Busy keeps the run going. A run ends once no component is busy, so that steps which recur
	// for ever, such as tides and breakdowns, do not make it endless.
	Busy bool
}

// Reset empties o and keeps its storage.
func (o *Output) Reset() {
	o.Messages, o.Samples, o.Next, o.Busy = o.Messages[:0], o.Samples[:0], Never, false
}

// Send adds a message.
func (o *Output) Send(topic string, body any) {
	o.Messages = appendMessage(o.Messages, "", topic, body)
}

// appendMessage fills the message in where it lies, which is several times quicker than copying one that was just made.
func appendMessage(messages []Message, from, topic string, body any) []Message {
	messages = append(messages, Message{})
	m := &messages[len(messages)-1]
	m.From, m.Topic, m.Body = from, topic, body
	return messages
}

// WakeAt asks for a step at t, unless an earlier one has been asked for.
func (o *Output) WakeAt(t Time) { o.Next = min(o.Next, t) }

// Sample records the state of one entity at this instant.
func (o *Output) Sample(kind, id string, fields ...Field) {
	o.Samples = append(o.Samples, Sample{Kind: kind, ID: id, Fields: fields})
}
