package task

import (
	"bytes"
	"errors"
	"hash/crc32"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

func sampleTask() *Task {
	return &Task{
		Sweep: "abc", ID: 7, Data: "f00d", Rules: Rules{Seed: math.MaxUint64, Subsample: 10}, Portable: true,
		Batches: []Batch{{
			Recipe: Recipe{Cell: Cell{Setting{K: 2, Alpha: 0.1, D1: 10, D2: 4}, Dims{2, 5}}, Move: "continue", Salt: 3, MaxIter: 20, Tol: 1e-6},
			First:  4, Count: 2, Links: []Link{{Order: []int{1, 0}}}, Bar: &Score{Sound: true, LogLik: -1.5},
		}},
		Parents: []Parent{{Q: Dims{1, 3}, Model: []byte{1, 2, 3}}},
	}
}

func sampleResult() *Result {
	return &Result{
		Sweep: "abc", Task: 7, Worker: Hello{Name: "node-1", Kernel: fit.AVX2, Slots: 8}, Fate: Done, Seconds: 0.25,
		Reports: []Report{{
			Outcomes: Outcomes{{Score: Score{true, -123.456}, Iterations: 9, Warmup: 20}, {Status: fit.Singular, Iterations: 1}},
			Model:    []byte{4, 5},
		}},
	}
}

func samples() []Message {
	return []Message{sampleTask(), sampleResult(), &sampleResult().Worker, &Beacon{Sweep: "abc", Leaving: true}}
}

func blankLike(m Message) Message {
	return reflect.New(reflect.TypeOf(m).Elem()).Interface().(Message)
}

// seal gives any body a sound envelope.
func seal(tb testing.TB, version int, kind string, body []byte) []byte {
	tb.Helper()
	return marshal(tb, &envelope{Version: version, Kind: kind, CRC: crc32.ChecksumIEEE(body), Body: body})
}

func marshal(tb testing.TB, value any) []byte {
	tb.Helper()
	encoded, err := msgpack.Marshal(value)
	if err != nil {
		tb.Fatal(err)
	}
	return encoded
}

func TestAMessageDecodesAsItselfAndAsNoOtherKind(t *testing.T) {
	for _, sent := range samples() {
		encoded, err := Encode(sent)
		if err != nil {
			t.Fatal(err)
		}
		for _, other := range samples() {
			got := blankLike(other)
			err := Decode(encoded, got)
			if same := other.kind() == sent.kind(); same != (err == nil) || same && !reflect.DeepEqual(got, sent) {
				t.Errorf("a %s read as a %s gives %+v, %v", sent.kind(), other.kind(), got, err)
			}
		}
	}
}

func TestNoFlippedBitOrCutChangesAMessageUnnoticed(t *testing.T) {
	for _, sent := range samples() {
		encoded := seal(t, Version, sent.kind(), marshal(t, sent))
		for bit := range 8 * len(encoded) {
			flipped, got := slices.Clone(encoded), blankLike(sent)
			flipped[bit/8] ^= 1 << (bit % 8)
			if Decode(flipped, got) == nil && !reflect.DeepEqual(got, sent) {
				t.Errorf("bit %d turns a %s into %+v", bit, sent.kind(), got)
			}
		}
		for size := range encoded {
			if Decode(encoded[:size], blankLike(sent)) == nil {
				t.Errorf("the first %d bytes of a %s pass", size, sent.kind())
			}
		}
	}
}

func TestAnotherVersionIsToldApartWhateverItsBody(t *testing.T) {
	err := Decode(seal(t, Version+1, "hello", []byte("anything")), &Hello{})
	if mismatch, ok := errors.AsType[*VersionError](err); !ok || mismatch.Version != Version+1 {
		t.Errorf("got %v", err)
	}
}

var hostile = map[string][]byte{
	"a list that claims 4 billion items": append([]byte("\x81\xa7batches"), 0xdd, 0xff, 0xff, 0xff, 0xff),
	"a text that claims 4 GiB":           append([]byte("\x81\xa5sweep"), 0xdb, 0xff, 0xff, 0xff, 0xff),
	"deep nesting":                       append(append([]byte("\x81\xa1x"), bytes.Repeat([]byte{0x91}, 100)...), 0),
	"an extension":                       append([]byte("\x81\xa1x"), 0xc9, 0xff, 0xff, 0xff, 0xff, 1),
	"bytes after the end":                {0x80, 0},
}

func TestHostileShapesAreRefusedBeforeTheyAreBuilt(t *testing.T) {
	for name, body := range hostile {
		for _, encoded := range [][]byte{body, seal(t, Version, "task", body)} {
			if err := Decode(encoded, &Task{}); err == nil || !strings.Contains(err.Error(), "malformed") {
				t.Errorf("%s: got %v", name, err)
			}
		}
	}
}

func TestInvalidMessagesAreNeitherSentNorTaken(t *testing.T) {
	invalid := map[string]Message{
		"a beacon with a wildcard":   &Beacon{Sweep: "a.>"},
		"a worker without slots":     &Hello{Name: "a"},
		"a name that moves a cursor": &Hello{Name: "\x1b[2J", Slots: 1},
	}
	for name, spoil := range map[string]func(*Task){
		"no batch":          func(t *Task) { t.Batches = nil },
		"too many fits":     func(t *Task) { t.Batches[0].Count = MaxFits + 1 },
		"a negative number": func(t *Task) { t.Batches[0].First = -1 },
		"q of another K":    func(t *Task) { t.Batches[0].Recipe.Cell.K = 3 },
		"a missing parent":  func(t *Task) { t.Parents = nil },
		"a repeated group":  func(t *Task) { t.Batches[0].Links[0].Order = []int{0, 0} },
	} {
		spoilt := sampleTask()
		spoil(spoilt)
		invalid[name] = spoilt
	}
	for name, spoil := range map[string]func(*Result){
		"an unknown fate": func(r *Result) { r.Fate = "won" },
		"NaN seconds":     func(r *Result) { r.Seconds = math.NaN() },
		"a long reason":   func(r *Result) { r.Reason = strings.Repeat("x", 1<<20) },
	} {
		spoilt := sampleResult()
		spoil(spoilt)
		invalid[name] = spoilt
	}
	for name, m := range invalid {
		if _, err := Encode(m); err == nil {
			t.Errorf("%s was encoded", name)
		}
		if Decode(seal(t, Version, m.kind(), marshal(t, m)), blankLike(m)) == nil {
			t.Errorf("%s was decoded", name)
		}
	}
	infinite := sampleResult()
	infinite.Reports[0].Outcomes[0].LogLik = math.Inf(1)
	if Decode(seal(t, Version, "result", marshal(t, infinite)), &Result{}) == nil {
		t.Error("an infinite likelihood was decoded")
	}
}

// FuzzDecode tries its input as a whole message and, to get past the checksum, as the body of each kind.
func FuzzDecode(f *testing.F) {
	for _, m := range samples() {
		f.Add(marshal(f, m))
		f.Add(seal(f, Version, m.kind(), marshal(f, m)))
	}
	for _, body := range hostile {
		f.Add(body)
	}
	f.Fuzz(func(t *testing.T, input []byte) {
		for _, kind := range samples() {
			for _, encoded := range [][]byte{input, seal(t, Version, kind.kind(), input)} {
				m := blankLike(kind)
				if Decode(encoded, m) != nil {
					continue
				}
				again, err := Encode(m)
				if err == nil {
					err = Decode(again, blankLike(kind))
				}
				if err != nil {
					t.Errorf("%+v was taken, but cannot be sent on: %v", m, err)
				}
			}
		}
	})
}
