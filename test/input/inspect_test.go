package input

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
)

func (o outcome) shows(t *testing.T, lines ...string) {
	t.Helper()
	for _, line := range lines {
		if !strings.Contains(strings.Join(strings.Fields(o.stdout), " "), line) {
			t.Errorf("%q is not in:\n%s", line, o.stdout)
		}
	}
}

func TestInspectShowsHowAFileIsRead(t *testing.T) {
	t.Parallel()
	plate := strings.Replace(string(must(os.ReadFile(misread+"plate.csv"))), "\n3:00:00,", "\n2:30:00,37.0,1"+strings.Repeat(",", 22)+",1\n3:00:00,", 1)
	coordinator(t, []byte("Reader,X1\n\n"+plate+"\nLamp,on\n"), "inspect", "-").succeeded(t).shows(t,
		"header on line 3", "1 Time times 0:00:00 argument", "left out, as a temperature", "3-26 A1 … D6 numbers",
		"lines 1 to 1 above the table Reader X1", "below the table Lamp on", "A1 13 points 0:", "A2 lacks 1 of 13 points, first at 2.5", "--layout rows")
}

func TestInspectShowsTheColumnsOfARefusedFile(t *testing.T) {
	t.Parallel()
	out := coordinator(t, []byte("time,no2,o3\n2024-01-01 00:00,1,2\n2024-01-01 01:00,3,4\n"), "inspect", "-", "--period", "24h")
	if out.code != 2 {
		t.Errorf("exit %d", out.code)
	}
	out.shows(t, "3 o3 numbers 2 undecided")
	out.says(t, "--value-column no2")
}

func TestInspectWritesTheWideFormThatItReads(t *testing.T) {
	t.Parallel()
	const wide = "id,label,hip_0,hip_1,hip_2.5,knee_0,knee_1,knee_2.5\n'=a,x,1,2,,4,5,6\nb,,7,8,9,0.1,1e-07,3\n"
	long := "id,label,t,hip,knee\n=a,x,0,1,4\n=a,x,1,2,5\n=a,x,2.5,,6\nb,,0,7,.1\nb,,1,8,1e-7\nb,,2.5,9,3\n"
	if got := coordinator(t, []byte(long), "inspect", "-", "--csv", "--value-column", "hip", "--value-column", "knee").succeeded(t).stdout; got != wide {
		t.Errorf("got\n%s", got)
	}
	if got := coordinator(t, []byte(wide), "inspect", "-", "--csv").succeeded(t).stdout; got != wide {
		t.Errorf("read back as\n%s", got)
	}
}

// Each file is in the shape of a real export, and has a twin with the curves that it holds.
func TestExportsAreReadAsTheirCleanTwins(t *testing.T) {
	t.Parallel()
	list := testenv.Shared(t, "cases/files/cases.tsv")
	for _, line := range strings.Split(strings.TrimSpace(string(must(os.ReadFile(list)))), "\n")[1:] {
		fields := strings.Split(line, "\t")
		t.Run(fields[0], func(t *testing.T) {
			flags, quoted, _ := strings.Cut(strings.TrimSuffix(fields[1], "'"), "'")
			args := append([]string{"inspect", "--csv", filepath.Join(filepath.Dir(list), fields[0])}, strings.Fields(flags)...)
			if quoted != "" {
				args = append(args, quoted)
			}
			out, name := coordinator(t, nil, args...), strings.Split(fields[0], ".")[0]
			if fields[2] != "" && strings.Contains(strings.ReplaceAll(out.stderr, name, ""), fields[2]) {
				return
			}
			got, want := parseTable(out.succeeded(t).stdout), readTable(filepath.Join(filepath.Dir(list), name+".clean.csv"))
			points := len(want[0]) - 1
			same := func(a, b []string) bool {
				return len(a) <= points+2 && slices.EqualFunc(a[max(0, len(a)-points):], b[1:], func(x, y string) bool {
					return x == y || must(strconv.ParseFloat(x, 64)) == must(strconv.ParseFloat(y, 64))
				})
			}
			if !slices.EqualFunc(got, want, same) {
				t.Errorf("got %q\nwant %q", got[:2], want[:2])
			}
		})
	}
}
