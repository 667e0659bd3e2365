// Package read reads users' files into curves. It finds a file's format, encoding, separator
// and layout by itself, and where a file can be read in two ways it stops and names the flag that
// decides.
//
// A file goes through these stages. A package for its format (text, xlsx, parquet, npy, arff) gives
// rows of cells. Package tabular finds the blocks of a table among them. The first rows of a block,
// its head, show what each column holds (package notation reads the cells) and which layout the
// table has. The layout's reader then makes a part, and the parts of blocks and files are joined.
package read

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

// Files reads the files, of which "-" is stdin. A folder stands for the files in it. Several files
// are channels of the same curves, matched by id, unless o.Stack is set or each holds one curve.
// Every error that the user can mend is a usage error.
func Files(paths []string, stdin io.Reader, o curves.Options) (*curves.Set, error) {
	if earlier := cmp.Or(o.Trained, o.Resumed); earlier != nil && earlier.Edition < curves.Edition {
		return readAsBefore(paths, stdin, o)
	}
	return new(job).files(paths, stdin, o)
}

// A job is one reading of some files.
type job struct {
	rules
	// tables is nil unless they are to be shown.
	tables *[]*TableAccount
}

func (j *job) files(paths []string, stdin io.Reader, o curves.Options) (*curves.Set, error) {
	trained := cmp.Or(o.Trained, &curves.Options{})
	inherit(&o, trained)
	if err := checkOptions(&o, paths); err != nil {
		return nil, err
	}
	zone, err := loadZone(o.Timezone)
	if err != nil {
		return nil, err
	}
	files, folders, err := listFolders(paths)
	if err != nil {
		return nil, err
	}
	var parts []*part
	for _, path := range files {
		in := &input{job: j, name: path, short: stem(path), lineWord: "line", options: o, trained: trained, zone: zone, several: len(files) > 1}
		if path == "-" {
			in.name, in.short = "standard input", "standard input"
		}
		p, err := in.readPath(path, stdin)
		if err != nil {
			return nil, in.located(err)
		}
		p.review()
		parts = append(parts, p)
	}
	set, err := joinFiles(parts, o.Stack || folders)
	if err != nil {
		return nil, err
	}
	set.Reading = parts[0].options
	set.Reading.Trained, set.Reading.Resumed, set.Reading.Skip, set.Reading.Stack = nil, nil, 0, false // they are of these files alone
	set.Reading.Edition, set.Reading.Long = curves.Edition, parts[0].long
	shown := parts[0].shown
	set.Reading.Dates, set.Reading.Decimal = cmp.Or(o.Dates, shown.dates), cmp.Or(o.Decimal, shown.decimal)
	return &set, nil
}

// listFolders puts the files of each folder in its place, by name, without hidden files and notes.
func listFolders(paths []string) (files []string, found bool, err error) {
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() || path == "-" {
			files = append(files, path)
			continue
		}
		entries, err := os.ReadDir(path)
		if err != nil {
			return nil, false, usage.Errorf("%w", err)
		}
		entries = slices.DeleteFunc(entries, func(entry os.DirEntry) bool { return entry.IsDir() || isSideFile(entry.Name()) })
		if len(entries) == 0 || len(entries) > limit.Files {
			return nil, false, usage.Errorf("%s: the folder has %d files: name one that has from 1 to %d", path, len(entries), limit.Files)
		}
		for _, entry := range entries {
			files, found = append(files, filepath.Join(path, entry.Name())), true
		}
	}
	return files, found, nil
}

// sideFile matches what systems and authors put beside the data, in a folder or an archive.
var sideFile = regexp.MustCompile(`(?i)(^|/)(\.|~\$|__MACOSX/|(read_?me|licen[sc]e|citation)[^/]*$|(thumbs\.db|desktop\.ini)$)|\.(md|pdf|png|jpe?g|html?|docx?|names)$`)

func isSideFile(name string) bool { return sideFile.MatchString(name) }

// inherit takes over the options that change what a curve is.
func inherit(o, trained *curves.Options) {
	o.Period, o.PeriodStart = cmp.Or(o.Period, trained.Period), cmp.Or(o.PeriodStart, trained.PeriodStart)
	o.Timezone = cmp.Or(o.Timezone, trained.Timezone)
	o.Align, o.AverageRepeats = o.Align || trained.Align, o.AverageRepeats || trained.AverageRepeats
	o.Missing = slices.Concat(o.Missing, trained.Missing)
}

func checkOptions(o *curves.Options, paths []string) error {
	switch stdin := slices.Index(paths, "-"); {
	case len(paths) == 0:
		return usage.Errorf("name a file of curves, or - for standard input")
	case stdin >= 0 && slices.Contains(paths[stdin+1:], "-"):
		return usage.Errorf("standard input can be read only once: give - once")
	case o.Period.Unit != "" && o.Period.Seconds() < 0.001:
		return usage.Errorf("--period %v is too short: give the length of one curve, such as 24h", o.Period)
	case o.Period.Seconds() > 1000*curves.Year.Seconds() || o.PeriodStart.Seconds() > 100*curves.Year.Seconds():
		return usage.Errorf("--period or --period-start is longer than any calendar: check its unit")
	case o.Period == curves.Span{} && o.PeriodStart != curves.Span{}:
		return usage.Errorf("--period-start moves the cuts of --period: give that too")
	}
	return nil
}
