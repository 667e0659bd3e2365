package release

import (
	"fmt"
	"hash/crc32"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// releasedProtocol is task.Version in the last release, whose messages are in messagesFile.
const (
	releasedProtocol = 1
	messagesFile     = "testdata/messages.txt"
)

// fill sets every field, so that none is left out of the encoding.
func fill(v reflect.Value) {
	switch {
	case !v.CanSet():
	case v.Kind() == reflect.Struct:
		for _, field := range v.Fields() {
			fill(field)
		}
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem())
	case v.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		fill(v.Index(0))
	case v.Kind() == reflect.String:
		v.SetString("text")
	case v.Kind() == reflect.Bool:
		v.SetBool(true)
	case v.CanInt():
		v.SetInt(1)
	case v.CanUint():
		v.SetUint(1)
	case v.CanFloat():
		v.SetFloat(0.5)
	}
}

// leaves lists the values in a decoded message, each after its path.
func leaves(path string, value any) (found []string) {
	switch value := value.(type) {
	case map[string]any:
		for key, item := range value {
			found = append(found, leaves(path+"."+key, item)...)
		}
	case []any:
		for _, item := range value {
			found = append(found, leaves(path+"[]", item)...)
		}
	default:
		found = append(found, fmt.Sprintf("%s %T %v", path, value, value))
	}
	return found
}

// messageShape is what a peer sees of each message, whatever the Go names of its fields.
func messageShape(t *testing.T) (shape []string) {
	t.Helper()
	for kind, m := range map[string]task.Message{"task": &task.Task{}, "result": &task.Result{}, "hello": &task.Hello{}, "beacon": &task.Beacon{}} {
		fill(reflect.ValueOf(m).Elem())
		encoded, err := msgpack.Marshal(m)
		must(t, err)
		var decoded any
		must(t, msgpack.Unmarshal(encoded, &decoded))
		shape = append(shape, leaves(kind, decoded)...)
	}
	slices.Sort(shape)
	return shape
}

func TestTheProtocolVersionRisesWithTheMessages(t *testing.T) {
	shape := messageShape(t)
	if *record != "" && task.Version == releasedProtocol {
		must(t, os.WriteFile(messagesFile, []byte(strings.Join(shape, "\n")+"\n"), 0o666))
	}
	released := lines(read(t, messagesFile))
	if task.Version < releasedProtocol || task.Version == releasedProtocol && !slices.Equal(shape, released) {
		t.Errorf("raise task.Version above %d, or a released peer would misread these messages.\nnew: %q\ngone: %q",
			releasedProtocol, lacking(released, shape), lacking(shape, released))
	}
}

// Any two releases must be able to tell each other their versions.
func TestTheEnvelopeKeepsItsShape(t *testing.T) {
	encoded, err := task.Encode(&task.Beacon{Sweep: "a"})
	must(t, err)
	var envelope struct {
		Version int    `msgpack:"version"`
		Kind    string `msgpack:"kind"`
		CRC     uint32 `msgpack:"crc"`
		Body    []byte `msgpack:"body"`
	}
	must(t, msgpack.Unmarshal(encoded, &envelope))
	if envelope.Version != task.Version || envelope.Kind != "beacon" || envelope.CRC != crc32.ChecksumIEEE(envelope.Body) || len(envelope.Body) == 0 {
		t.Errorf("got %+v", envelope)
	}
}
