package wire

import (
	"errors"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
	pb "github.com/quaytwin/quaytwin/proto"
)

// EncodeFailure converts an error so that [DecodeFailure] gives one with the same text and the
// same mistakes. A run then fails in the same words whether or not the component is in a process.
func EncodeFailure(err error) *pb.Failure {
	if mistakes := onlyMistakes(err); mistakes != nil {
		return &pb.Failure{Mistakes: mistakes}
	}
	failure := &pb.Failure{Message: valid(err.Error())}
	if !mistake.Is(err) {
		return failure
	}
	causes := mistake.Split(err)
	if cause := errors.Unwrap(err); cause != nil {
		causes = []error{cause}
	}
	for _, cause := range causes {
		failure.Causes = append(failure.Causes, EncodeFailure(cause))
	}
	return failure
}

// onlyMistakes returns the mistakes that err joins, or nil if it says anything besides.
func onlyMistakes(err error) []*pb.Mistake {
	var mistakes []*pb.Mistake
	var texts []string
	for _, part := range mistake.Split(err) {
		m, ok := errors.AsType[*mistake.Mistake](part)
		if !ok {
			return nil
		}
		texts = append(texts, m.Error())
		mistakes = append(mistakes,
			&pb.Mistake{Key: valid(m.Key), Message: valid(m.Text), File: valid(m.File), Line: int64(m.Line)})
	}
	if strings.Join(texts, "\n") != err.Error() {
		return nil
	}
	return mistakes
}

// valid mends text that protobuf would refuse, so that an error about bad bytes still arrives.
func valid(text string) string { return strings.ToValidUTF8(text, "\uFFFD") }

// DecodeFailure undoes [EncodeFailure]. It never returns nil.
func DecodeFailure(failure *pb.Failure) error {
	var causes, parts []error
	for _, cause := range failure.Causes {
		causes = append(causes, DecodeFailure(cause))
	}
	switch {
	case failure.Message == "":
		parts = causes
	case len(causes) == 0:
		parts = []error{errors.New(failure.Message)}
	case len(causes) == 1:
		parts = []error{&wrapped{failure.Message, causes[0]}}
	default:
		parts = []error{&joined{failure.Message, causes}}
	}
	for _, m := range failure.Mistakes {
		parts = append(parts, &mistake.Mistake{File: m.File, Line: int(m.Line), Key: m.Key, Text: m.Message})
	}
	switch len(parts) {
	case 0:
		return errors.New("the plugin failed and gave no reason")
	case 1:
		return parts[0]
	default:
		return errors.Join(parts...)
	}
}

// wrapped is an error whose text quotes its cause.
type wrapped struct {
	text  string
	cause error
}

func (e *wrapped) Error() string { return e.text }
func (e *wrapped) Unwrap() error { return e.cause }

// joined is an error whose text quotes several causes.
type joined struct {
	text   string
	causes []error
}

func (e *joined) Error() string   { return e.text }
func (e *joined) Unwrap() []error { return e.causes }
