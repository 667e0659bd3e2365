package release

import (
	"flag"
	"fmt"
	"io"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/test/rig"
)

var record = flag.String("record", "", "add the names of the released `folder`'s coordinator and worker to testdata/names")

// keepsNames requires every name in a list that was recorded from the release.
func keepsNames(t *testing.T, list string, collect func(testenv.Binaries) []string) {
	t.Parallel()
	file := filepath.Join("testdata", "names", list+".txt")
	if *record != "" {
		earlier, _ := os.ReadFile(file) // a new list has none
		names := collect(testenv.Binaries{Coordinator: filepath.Join(*record, "coordinator"), Worker: filepath.Join(*record, "worker")})
		names = slices.Compact(slices.Sorted(slices.Values(append(names, lines(string(earlier))...))))
		must(t, os.WriteFile(file, []byte(strings.Join(names, "\n")+"\n"), 0o666))
	}
	released := lines(read(t, file))
	if len(released) == 0 {
		t.Fatalf("%s is empty", file)
	}
	if missing := lacking(collect(programs), released); len(missing) > 0 {
		t.Errorf("users' programs may rely on these, which the release had:\n%s", strings.Join(missing, "\n"))
	}
}

func lines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
}

// A flag's line in the help. A line of running text that begins with a flag is indented further.
var flagLine = regexp.MustCompile(`(?m)^  (?:(-\w), |    )?(--[\w-]+=?)`)

func TestNoFlagGoesMissing(t *testing.T) {
	keepsNames(t, "flags", func(b testenv.Binaries) (names []string) {
		list := func(program, command string) {
			help := start(t, program, command+" --help").Exits(0).Stdout.String()
			for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
				for _, name := range match[1:] {
					names = append(names, strings.Join(strings.Fields(strings.TrimSuffix(filepath.Base(program), ".exe")+" "+command+" "+name), " "))
				}
			}
		}
		for _, command := range []string{"", "run", "status", "report", "predict", "simulate"} {
			list(b.Coordinator, command)
		}
		list(b.Worker, "")
		return names
	})
}

// keys lists the paths in a decoded document, each with the type of its value unless that is null.
func keys(prefix string, value any) (names []string) {
	switch value := value.(type) {
	case map[string]any:
		for key, item := range value {
			names = append(names, keys(prefix+"."+key, item)...)
		}
	case []any:
		for _, item := range value {
			names = append(names, keys(prefix+"[]", item)...)
		}
	case float64:
		names = append(names, prefix+" is a number")
	case nil:
	default:
		names = append(names, fmt.Sprintf("%s is a %T", prefix, value))
	}
	return append(names, prefix)
}

// columns lists a table's columns with their places, since new ones go after them. The exception is
// reason, which only some tables have.
func columns(prefix, table string) (names []string) {
	for i, column := range strings.Split(lines(table)[0], ",") {
		if column != "reason" {
			column = fmt.Sprintf("%02d %s", i+1, column)
		}
		names = append(names, prefix+" column "+column)
	}
	return names
}

// Between them, these runs give every optional column and key a value.
var namingRuns = map[string]string{
	"wide": "curves.csv --k 2 --dims stable --alpha 0.05,0.1 --d 1,10 --starts 4 --range 0,15 --layout rows --header yes " +
		"--id-column id --label-column label --decimal point --dates dmy --encoding windows-1252",
	"channels": "channels.csv --k 2 --dims 1 --alpha 0.1 --d1 10 --d2 2 --starts 4 --nbasis 5 --value-column flow --value-column heat --align",
	"days":     "days.csv " + fixtures[len(fixtures)-1].flags,
}

func TestNoFileColumnOrKeyGoesMissing(t *testing.T) {
	keepsNames(t, "outputs", func(b testenv.Binaries) (names []string) {
		output := func(words string, paths ...string) string {
			return start(t, b.Coordinator, words, paths...).Exits(0).Stdout.String()
		}
		for run, words := range namingRuns {
			dir := t.TempDir()
			output("run "+words+" --local-workers 1 --out", dir)
			for name, content := range rig.ReadAll(t, dir) {
				if parts := strings.Split(name, "/"); parts[0] == "settings" {
					name = "settings/*/" + parts[2]
				}
				switch path.Ext(name) {
				case ".csv":
					names = append(names, columns(run+": "+name, content)...)
				case ".json":
					names = append(names, keys(name+" ", decode[any](t, content))...)
				case ".svg", ".html", ".db":
					names = append(names, name)
				}
			}
			names = append(names, keys("status --json ", decode[any](t, output("status --json", dir)))...)
			names = append(names, columns(run+": predict", output("predict", filepath.Join(dir, "model.json"), strings.Fields(words)[0]))...)
			names = append(names, query(t, dir, storeNames)...)
		}
		return append(names, columns("simulate", output("simulate --n 4"))[:4]...)
	})
}

// storeNames lists what docs/store.md describes, which is all but the checksums.
const storeNames = `
	SELECT 'sweep.db ' || t.name || '.' || c.name FROM sqlite_schema t, pragma_table_info(t.name) c WHERE c.name <> 'checksum'
	UNION SELECT 'sweep.db note ' || name FROM notes
	UNION SELECT 'sweep.db status ' || code || ' ' || status FROM statuses
	UNION SELECT 'sweep.db application ' || application_id FROM pragma_application_id`

// No sound run gives up a fit, so these keys of summary.json and of the status are checked on their type.
func TestAFitThatWasGivenUpKeepsItsKeys(t *testing.T) {
	if got := decode[progress.GivenUp](t, `{"fit": "which", "reason": "why"}`); got.Fit != "which" || got.Reason != "why" {
		t.Errorf("got %+v", got)
	}
}

var (
	metricType  = regexp.MustCompile(`(?m)^# TYPE (curvesweep_\w+ \w+)`)
	metricLabel = regexp.MustCompile(`(?m)^(curvesweep_\w+)\{(.*)\}`)
	// A state is part of the interface, and a worker's name is not.
	labelPair = regexp.MustCompile(`state="\w+"|\w+=`)
)

func metrics(prefix, scrape string) (names []string) {
	for _, match := range metricType.FindAllStringSubmatch(scrape, -1) {
		names = append(names, prefix+match[1])
	}
	for _, match := range metricLabel.FindAllStringSubmatch(scrape, -1) {
		for _, label := range labelPair.FindAllString(match[2], -1) {
			names = append(names, prefix+match[1]+" label "+label)
		}
	}
	return names
}

// get returns a page's media type and body, or nothing while its server is not up.
func get(t *testing.T, address, route string) (mediaType, body string) {
	t.Helper()
	response, err := http.Get("http://" + address + route)
	if err != nil {
		return "", ""
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("GET %s: %s, %v", route, response.Status, err)
	}
	mediaType, _, _ = strings.Cut(response.Header.Get("Content-Type"), ";")
	return mediaType, string(text)
}

func TestNoRouteOrMetricGoesMissing(t *testing.T) {
	keepsNames(t, "routes", func(b testenv.Binaries) (names []string) {
		broker, sweepPage, workerPage := rig.FreeAddress(t), rig.FreeAddress(t), rig.FreeAddress(t)
		const token = " --token made-up-for-this-test"
		sweep := start(t, b.Coordinator, "run curves.csv --q 1,1 --alpha 0.1 --d 10 --starts 1000000 --local-workers 0"+
			" --listen "+broker+" --http "+sweepPage+token+" --out", t.TempDir())
		worker := start(t, b.Worker, "--slots 1 --nats nats://"+broker+" --http "+workerPage+token)
		defer sweep.Kill()
		defer worker.Kill()

		var status string
		rig.Until(t, "a leader and an estimate of the time left", func() bool {
			if sweep.Ended() || worker.Ended() {
				t.Fatal("a program has ended")
			}
			if _, status = get(t, sweepPage, "/status.json"); status == "" {
				return false
			}
			now := decode[map[string]any](t, status)
			leaders, isList := now["leaders"].([]any)
			left, present := now["seconds_left"]
			return !isList || !present || len(leaders) > 0 && left != nil
		})
		names = keys("coordinator /status.json ", decode[any](t, status))
		visit := func(program, address string, routes ...string) {
			for _, route := range routes {
				mediaType, body := get(t, address, route)
				names = append(names, program+" "+route+" is "+mediaType)
				names = append(names, metrics(program+" "+route+" ", body)...)
			}
		}
		visit("coordinator", sweepPage, "/", "/status.json", "/metrics")
		visit("worker", workerPage, "/", "/metrics")
		return names
	})
}
