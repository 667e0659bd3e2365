package read

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

// show writes a set as "id/label arg=value arg=value | next channel; next curve".
func show(set *curves.Set) string {
	var rows []string
	for i, id := range set.IDs {
		if set.Labels != nil {
			id += "/" + set.Labels[i]
		}
		var channels []string
		for _, channel := range set.Channels {
			text := ""
			for j, arg := range channel.Curves[i].Args {
				text += fmt.Sprintf(" %s=%v", set.Axis.Format(arg), channel.Curves[i].Values[j])
			}
			channels = append(channels, text)
		}
		rows = append(rows, id+strings.Join(channels, " |"))
	}
	return strings.Join(rows, "; ")
}

func readText(text string, o curves.Options) (*curves.Set, error) {
	return Files([]string{"-"}, strings.NewReader(text), o)
}

func span(text string) (s curves.Span) {
	if err := s.UnmarshalText([]byte(text)); err != nil {
		panic(err)
	}
	return s
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed) // a valid level
	_, _ = w.Write([]byte(text))                         // a bytes.Buffer takes everything
	_ = w.Close()
	return packed.String()
}

// reading is a text, the curves that it must give, and words that must be in the description or the warnings.
type reading struct {
	name, text string
	options    curves.Options
	want, says string
}

func checkReadings(t *testing.T, cases []reading) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			set, err := readText(c.text, c.options)
			if err != nil {
				t.Fatal(err)
			}
			said := set.Description + "\n" + strings.Join(set.Warnings, "\n")
			if got := show(set); got != c.want {
				t.Errorf("got  %s\nwant %s\n%s", got, c.want, said)
			}
			if !strings.Contains(said, c.says) {
				t.Errorf("%q is not in:\n%s", c.says, said)
			}
		})
	}
}

// refusal is a text, and the words of the usage error that it must give.
type refusal struct {
	name, text string
	options    curves.Options
	says       []string
}

func checkRefusals(t *testing.T, cases []refusal) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			set, err := readText(c.text, c.options)
			if err == nil {
				t.Fatalf("read %s\n%.300s", set.Description, show(set))
			}
			checkMessage(t, err, c.says...)
		})
	}
}

func checkMessage(t *testing.T, err error, words ...string) {
	t.Helper()
	if !usage.Is(err) {
		t.Fatalf("not a usage error: %v", err)
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("%q is not in: %v", word, err)
		}
	}
}

// readFiles takes names and contents in turn.
func readFiles(t *testing.T, o curves.Options, files ...string) (*curves.Set, error) {
	t.Helper()
	dir := t.TempDir()
	var paths []string
	for i := 0; i < len(files); i += 2 {
		paths = append(paths, filepath.Join(dir, files[i]))
		if err := os.WriteFile(paths[i/2], []byte(files[i+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return Files(paths, nil, o)
}

func TestSeveralFiles(t *testing.T) {
	const hip = "id,label,0,1,2\na,x,1,2,3\nb,,4,5,6\n"
	set, err := readFiles(t, curves.Options{}, "hip.csv", hip, "knee.csv.gz", gzipped("id,label,5,6,7\nc,z,0,1,0\nb,y,7,8,9\n"))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := show(set), "a/x 0=1 1=2 2=3 |; b/y 0=4 1=5 2=6 | 5=7 6=8 7=9; c/z | 5=0 6=1 7=0"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if set.Channels[0].Name != "hip" || set.Channels[1].Name != "knee" {
		t.Errorf("channels %v", set.Channels)
	}

	const others = "id,0,1,3\nc,7,8,9\n"
	if set, err = readFiles(t, curves.Options{Stack: true}, "a.csv", hip, "b.csv", others); err != nil {
		t.Fatal(err)
	}
	if got, want := show(set), "a/x 0=1 1=2 2=3; b/ 0=4 1=5 2=6; c/ 0=7 1=8 3=9"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}

	for second, says := range map[string]string{
		others:                            "--stack",
		"id,label,0,1,2\na,other,1,2,3\n": `the label "other"`,
		"id,0,1,2\na,1,2,3\na,4,5,6\n":    `the id "a" is repeated`,
		"t1,t2,t3,t4\n5,1,3,2\n":          "no ids to match",
	} {
		_, err := readFiles(t, curves.Options{}, "a.csv", hip, "b.csv", second)
		checkMessage(t, err, "b.csv", says)
	}
}

func TestPathsThatCannotBeRead(t *testing.T) {
	for says, paths := range map[string][]string{
		"cannot open": {filepath.Join(t.TempDir(), "absent.csv")},
		"folder":      {t.TempDir()},
		"only once":   {"-", "-"},
		"name a file": nil,
	} {
		_, err := Files(paths, nil, curves.Options{})
		checkMessage(t, err, says)
	}
}

func TestFingerprint(t *testing.T) {
	of := func(text string) string {
		set, err := readText(text, curves.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return set.Fingerprint()
	}
	clean := of("id,0,1,2\na,0,2,3\nb,4,,6\n")
	if other := of("id,label,t,value\na,x,2,3\nb,y,2,6\na,x,-0,-0\na,x,1,2\nb,y,0,4.0\n"); other != clean {
		t.Error("the form or the labels changed the fingerprint")
	}
	for _, text := range []string{
		"id,0,1,2\nA,0,2,3\nb,4,,6\n", "id,0,1,3\na,0,2,3\nb,4,,6\n", "id,0,1,2\na,0,2,3\nb,4,6,\n",
		"id,0,1,2\na,0,2,3\nb,4,,7\n", "id,0,1,2\nb,4,,6\na,0,2,3\n",
	} {
		if of(text) == clean {
			t.Errorf("%q has the fingerprint of other curves", text)
		}
	}
}

func TestTrainedOptionsYieldToTheFile(t *testing.T) {
	trained := curves.Options{Trained: &curves.Options{
		Layout: curves.Long, IDColumn: "who", ValueColumns: []string{"hip"}, IgnoreColumns: []string{"weight"},
		Missing: []string{"-1"}, Decimal: curves.DecimalComma,
	}}
	checkReadings(t, []reading{
		{"same form", "t,who,hip,knee\n0,1,5,9\n1,1,-1,8\n0,2,6,9\n1,2,7,7\n", trained, "1 0=5; 2 0=6 1=7", ""},
		{"other form", "id,0,1,2\na,1.5,-1,3\n", trained, "a 0=1.5 2=3", ""},
		{"one curve in a column", "hour,a\n0,5\n1,7\n2,7\n", curves.Options{Trained: &curves.Options{}}, "a 0=5 1=7 2=7", ""},
		{"two curves in columns", "hour,a,b\n0,5,1\n1,5,2\n2,7,3\n", curves.Options{Trained: &curves.Options{}}, "a 0=5 1=5 2=7; b 0=1 1=2 2=3", ""},
		{"ambiguous", "id\t0\t1\t2\na\t1,250\t2\t3\n", trained, "a 0=1.25 1=2 2=3", ""},
	})
}

func TestOneNewSubjectIsReadAsTheTrainingTableWas(t *testing.T) {
	visits := func(chicks int) string {
		return "weight,Time,Chick,Diet\n" + lines(0, 4*chicks, func(i int) string { return fmt.Sprintf("%d.5,%d,%d,%d", 40+i*i, i%4*2, 1+i/4, 1+i/20) })
	}
	for _, options := range []curves.Options{{}, {IDColumn: "3", ArgumentColumn: "Ti", ValueColumns: []string{"weight"}}} {
		training, err := readText(visits(10), options)
		if err != nil {
			t.Fatal(err)
		}
		trained, first := curves.Options{Trained: &training.Reading}, "1 0=40.5 2=41.5 4=44.5 6=49.5"
		checkReadings(t, []reading{
			{"one", visits(1), trained, first, ""},
			{"two", visits(2), trained, first + "; 2 0=56.5 2=65.5 4=76.5 6=89.5", ""},
			{"in columns", "Time,a,b\n0,5,1\n1,5,2\n2,7,3\n", trained, "a 0=5 1=5 2=7; b 0=1 1=2 2=3", ""},
		})
	}
}

func TestOneNewDayIsReadAsTheTrainingDaysWere(t *testing.T) {
	const header, day = "meter\ttime\tkW\n", "M\t08/07/2025 00:00\t1,250\nM\t08/07/2025 01:00\t2\nM\t08/07/2025 02:00\t3\n"
	days := func(meter string) string {
		return lines(0, 12, func(i int) string { return fmt.Sprintf("%s\t%d/06/2025 0%d:00\t%d,5", meter, 12+i/3, i%3, i*i) })
	}
	for id, text := range map[string]string{"2025-07-08": days("M"), "M 2025-07-08": days("M") + days("N")} {
		training, err := readText(header+text, daily)
		if err != nil {
			t.Fatal(err)
		}
		checkReadings(t, []reading{{id, header + day, curves.Options{Trained: &training.Reading}, id + " 0=1.25 1=2 2=3", ""}})
	}
}
