package input

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// checkRepeatsTraining runs a folder's model on its own training files.
func checkRepeatsTraining(t *testing.T, f folder, place string, files ...string) {
	t.Helper()
	got, want := predict(t, f.path(place+"model.json"), files...), f.table(place+"assignments.csv")
	if !slices.Equal(got[0], want[0]) {
		t.Fatalf("predict has the columns %v, want %v", got[0], want[0])
	}
	for _, column := range []string{"id", "cluster", "trimmed", "outlier", "doubtful", "reason"} {
		if slices.Contains(want[0], column) && !slices.Equal(got.column(column), want.column(column)) {
			t.Errorf("%smodel.json: %s is %v, want %v", place, column, got.column(column), want.column(column))
		}
	}
}

func TestPredictRepeatsTheSweep(t *testing.T) {
	t.Parallel()
	path := save(t, "gaps.csv", simulated(t).mapped(func(row, column int, cell string) string {
		if row%7 == 3 && column > 20 || row == 5 && column > 2 {
			return ""
		}
		return cell
	}).csv())
	for _, flags := range []string{"", "--basis fourier --nbasis 12 --transform center", "--derivative 1 --range 0.1,0.9 --transform zscore"} {
		result := sweep(t, "--q 1,2 --alpha 0,0.1 --d 10 --starts 8 --no-refine "+flags, path)
		checkRepeatsTraining(t, result, "", path)
		for _, setting := range result.table("winners.csv").column("setting") {
			checkRepeatsTraining(t, result, "settings/"+setting+"/", path)
		}
	}
}

func TestAwkwardCurvesGetAResult(t *testing.T) {
	t.Parallel()
	data := simulated(t).mapped(func(row, column int, cell string) string {
		switch {
		case row == 1 && column > 2, row == 2 && column >= 2:
			return "NA"
		case row == 3 && column == 9:
			return "1e300"
		case row == 4 && column == 9:
			return "1e90"
		case row == 5 && column == 0:
			return "=cmd|' /C calc'!A0"
		case (row == 6 || row == 7) && column == 0:
			return "twin"
		}
		return cell
	})
	result := sweep(t, quick, save(t, "awkward.csv", data.csv()))
	result.says(t, data[1][0]+": too few points", data[2][0]+": no values", data[3][0]+": the value 1e+300", `first "twin", repeated`)
	for _, name := range []string{"assignments.csv", quickSetting + "assignments.csv"} {
		got := result.table(name)
		ids, clusters, reasons := got.column("id"), got.column("cluster"), got.column("reason")
		if len(got) != len(data) || slices.Contains(reasons[:3], "") || strings.Join(clusters[:3], "") != "" || slices.Contains(clusters[3:], "") ||
			got.column("trimmed")[3] != "true" || ids[4] != "'"+data[5][0] || ids[5] != "twin" || ids[6] != "twin" {
			t.Errorf("%s:\n%s", name, got[:8].csv())
		}
	}
}

func TestHundredsOfZeroCurves(t *testing.T) {
	t.Parallel()
	data := simulated(t)
	for i := range 300 {
		data = append(data, append([]string{fmt.Sprint("zero", i), ""}, slices.Repeat([]string{"0"}, len(data[0])-2)...))
	}
	result := sweep(t, quick, save(t, "zeros.csv", data.csv()))
	for _, name := range []string{"winners.csv", "assignments.csv", quickSetting + "clusters.csv"} {
		if text := result.table(name).csv(); strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
			t.Errorf("%s:\n%s", name, text)
		}
	}
	if clusters := result.table(quickSetting + "assignments.csv").column("cluster"); len(slices.Compact(clusters[len(clusters)-300:])) != 1 {
		t.Error("equal curves are in different clusters")
	}
}

func TestRepeatedTimestampsAreAveraged(t *testing.T) {
	t.Parallel()
	series := table{{"time", "load"}}
	for i, row := range simulated(t)[1:29] {
		for hour := range 24 {
			series = append(series, []string{fmt.Sprintf("2024-02-%02d %02d:00", i+1, hour), row[2+hour]})
		}
	}
	series = append(series, []string{"2024-02-03 05:00", "1"})
	sweep(t, quick+" --period 24h", save(t, "load.csv", series.csv())).says(t, "28 curves", `averaged 1 value at repeated arguments, first for the curve "2024-02-03" on lines 55 and 674`)
}

func TestBadInputExitsWith2AndLeavesNoFolder(t *testing.T) {
	t.Parallel()
	good := simulated(t)
	with := func(text string) string {
		return good.mapped(func(row, column int, cell string) string {
			if row == 6 && column == 4 {
				return text
			}
			return cell
		}).csv()
	}
	for _, c := range []struct{ content, flags, says string }{
		{"", "", "bad.csv, line 1: the file is empty"},
		{good[:1].csv(), "", "bad.csv, line 1: there is no data"},
		{good[:9].csv() + "x,1,2\n", "", "bad.csv, line 10, column 4: the row ends"},
		{with("1,2"), "", "bad.csv, line 7, column 29: the row has 29 cells"},
		{with("high"), "", `bad.csv, line 7, column 5: "high" is not a number`},
		{with("Inf"), "", `bad.csv, line 7, column 5: "Inf" is infinite`},
		{good.csv(), "--nbasis 27", "bad.csv, line 1: the points cannot determine the basis"},
		{good.csv(), "--nbasis 26 --basis fourier", "determine only 25"},
		{good.csv(), "--nbasis many", "--nbasis"},
		{good.csv(), "--order 0", "--order"},
		{good.csv(), "--range 1,0", "--range"},
		{good.csv(), "--layout wide", "--layout"},
		{good.csv(), "--transform log", "--transform log needs positive values"},
		{"id,0\na,1\nb,2\nc,3\n", "", "bad.csv"},
	} {
		dir := filepath.Join(t.TempDir(), "out")
		out := coordinator(t, nil, append([]string{"run", save(t, "bad.csv", c.content), "--out", dir}, strings.Fields(c.flags)...)...)
		out.says(t, c.says)
		if _, err := os.Stat(dir); out.code != 2 || err == nil {
			t.Errorf("%s: exit %d, and the folder: %v", c.says, out.code, err)
		}
	}
}

func TestPredictsRefusals(t *testing.T) {
	t.Parallel()
	path := save(t, "train.csv", simulated(t).csv())
	model, wider := sweep(t, quick, path).path("model.json"), save(t, "wider.csv", "id,0,0.2,0.4,0.6,0.8,1,2\nnew,1,2,3,2,1,0,1\n")
	for says, args := range map[string][]string{
		"not a model":                         {path, path},
		"no such file":                        {model + ".absent", path},
		"outside the model's range of 0 to 1": {model, wider},
	} {
		out := coordinator(t, nil, append([]string{"predict"}, args...)...)
		if out.says(t, says); out.code != 2 || out.stdout != "" {
			t.Errorf("%s: exit %d, output %q", says, out.code, out.stdout)
		}
	}
	if both := predict(t, model, path, wider, "--crop"); both[len(both)-1][0] != "new" || len(both) != len(readTable(path))+1 {
		t.Errorf("two files gave %d rows", len(both))
	}
}
