package browser

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

const points = 24

// waves is a table of noisy sine waves in groups, whose levels are 10 apart.
func waves(count, groups int) [][]string {
	random := rand.New(rand.NewPCG(5, 6))
	table := [][]string{curve("id", "label", func(t float64) float64 { return t })}
	for i := range count {
		level, height := 10*float64(i%groups)+random.NormFloat64()/2, 2+random.NormFloat64()/3
		table = append(table, curve(fmt.Sprintf("curve%d", i), fmt.Sprintf("group%d", i%groups), func(t float64) float64 {
			return level + height*math.Sin(t/4) + random.NormFloat64()/5
		}))
	}
	return table
}

func curve(id, label string, value func(t float64) float64) []string {
	row := []string{id, label}
	for t := range points {
		row = append(row, strconv.FormatFloat(value(float64(t)), 'g', 6, 64))
	}
	return row
}

func writeTable(tb testing.TB, dir, name string, table [][]string) {
	tb.Helper()
	var text strings.Builder
	must(tb, csv.NewWriter(&text).WriteAll(table))
	must(tb, os.WriteFile(filepath.Join(dir, name), []byte(text.String()), 0o600))
}

func command(tb testing.TB, program, dir, args string) *exec.Cmd {
	cmd := exec.CommandContext(tb.Context(), program, strings.Fields(args)...)
	cmd.Dir = dir
	return cmd
}

// coordinate runs the coordinator in dir, and wants this exit code.
func coordinate(tb testing.TB, dir, args string, code int) {
	tb.Helper()
	cmd := command(tb, binaries.Coordinator, dir, args)
	if output, err := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != code {
		tb.Fatalf("coordinator %s: %v\n%s", args, err, output)
	}
}

// reportIn is the address of the report of a run in dir with --out out.
func reportIn(dir string) string {
	path := "/" + strings.TrimPrefix(filepath.ToSlash(filepath.Join(dir, "out", "report.html")), "/")
	return (&url.URL{Scheme: "file", Path: path}).String()
}
