// Package output writes a sweep's output files, and the closing table on the screen.
// docs/outputs.md describes both.
package output

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/curvesweep/curvesweep/internal/answer"
	"github.com/curvesweep/curvesweep/internal/answer/agreement"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/output/page"
	"github.com/curvesweep/curvesweep/internal/sys/atomicfile"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// mostAtOnce bounds the settings being written, each of which holds some 30 bytes a curve.
const mostAtOnce = 4

// Summary is what was written.
type Summary struct {
	dir   string
	data  *smooth.Dataset
	sweep *findings.Sweep
	run   findings.Run
	// rows and classes give each fitted curve's place in the input and its label.
	// Without any label, classes is nil.
	rows, classes []int
	// stats has an entry for each winner.
	stats []page.WinnerStats

	// answer is nil without a winner. It is that of the winner at index chosen, which puts the
	// curves in groups.
	answer *answer.Answer
	chosen int
	groups []int
	// contrasts are what tells each solution's clusters apart, in the words of the report.
	contrasts map[task.Setting]string
}

// Write makes every output file in dir. The answer is nil if no setting has a winner.
//
// Each file is replaced atomically, summary.json last. Folders of other settings are left alone.
func Write(dir string, data *smooth.Dataset, sweep *findings.Sweep, run findings.Run, answer *answer.Answer) (*Summary, error) {
	s := &Summary{
		dir: dir, data: data, sweep: sweep, run: run, rows: data.Rows(),
		stats: make([]page.WinnerStats, len(sweep.Winners)), answer: answer,
	}
	s.chosen = slices.IndexFunc(sweep.Winners, func(w findings.Winner) bool { return w.Setting == answer.Setting })
	s.classes = s.labelClasses()
	if err := prepare(dir); err != nil {
		return nil, err
	}

	var group errgroup.Group
	group.SetLimit(min(runtime.GOMAXPROCS(0), mostAtOnce))
	for i := range sweep.Winners {
		group.Go(func() error { return s.writeSetting(i) })
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	if answer == nil {
		if err := s.remove(assignmentsFile, modelFile, clustersFile); err != nil {
			return nil, err
		}
	}
	if err := writeAll(dir, file{"winners.csv", s.writeWinners}, file{"cells.csv", s.writeCells}); err != nil {
		return nil, err
	}
	if err := s.writePage(); err != nil {
		return nil, err
	}
	if err := writeAll(dir, file{"summary.json", s.writeSummary}); err != nil {
		return nil, err
	}
	return s, nil
}

// ModelPath is where the answer's model was written.
func (s *Summary) ModelPath() string { return filepath.Join(s.dir, modelFile) }

// writePage writes report.html and the figures.
func (s *Summary) writePage() error {
	rendering, err := page.Render(page.Input{Dataset: s.data, Sweep: *s.sweep, Run: s.run, Answer: s.answer, Groups: s.groups, Stats: s.stats})
	if err != nil {
		return fmt.Errorf("drawing report.html: %w", err)
	}
	s.contrasts = rendering.Contrasts
	stale := page.Names()
	for _, f := range rendering.Files {
		stale = slices.DeleteFunc(stale, func(name string) bool { return name == f.Name })
		path := filepath.Join(s.dir, f.Name)
		if err := prepare(filepath.Dir(path)); err != nil {
			return err
		}
		err := atomicfile.Write(path, func(w io.Writer) error {
			_, err := w.Write(f.Content)
			return err
		})
		if err != nil {
			return err
		}
	}
	return s.remove(stale...)
}

func (s *Summary) labelClasses() []int {
	if s.data.Labels == nil {
		return nil
	}
	labels := make([]string, len(s.rows))
	for i, row := range s.rows {
		labels[i] = s.data.Labels[row]
	}
	if classes, names := agreement.Classes(labels); len(names) > 0 {
		return classes
	}
	return nil
}

type file struct {
	name string
	fill func(io.Writer) error
}

func writeAll(dir string, files ...file) error {
	for _, f := range files {
		if err := atomicfile.Write(filepath.Join(dir, f.name), f.fill); err != nil {
			return err
		}
	}
	return nil
}

func prepare(dir string) error {
	atomicfile.RemoveLeftovers(dir)
	return os.MkdirAll(dir, 0o777)
}

// remove deletes files of an earlier report that would contradict this one.
func (s *Summary) remove(names ...string) error {
	for _, name := range names {
		if err := os.Remove(filepath.Join(s.dir, name)); err != nil && !os.IsNotExist(err) {
			return err
		}
	}
	return nil
}
