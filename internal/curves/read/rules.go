package read

import (
	"bytes"
	"io"

	"github.com/curvesweep/curvesweep/internal/curves"
)

// rules is the edition by which files are being read.
type rules struct {
	// first keeps to the first edition, which stored no number.
	first bool
	// mattered says that a newer rule had something to change.
	mattered bool
}

// revised reports whether the rules newer than the first edition apply. Each asks just before it
// changes how a file is read, unless the first edition refused all such files.
func (r *rules) revised() bool {
	r.mattered = true
	return !r.first
}

// readAsBefore reads for a sweep or model of the first edition. Where today's rules would give other
// curves, it keeps to those that the sweep or model knows, and says so.
func readAsBefore(paths []string, stdin io.Reader, o curves.Options) (*curves.Set, error) {
	var copied bytes.Buffer
	today := &job{}
	set, err := today.files(paths, io.TeeReader(stdin, &copied), o)
	if err != nil || today.mattered {
		before, refused := (&job{rules: rules{first: true}}).files(paths, io.MultiReader(&copied, stdin), o)
		switch {
		case refused != nil:
			return set, err
		case err != nil || before.Fingerprint() != set.Fingerprint():
			before.Warnings = append(before.Warnings, "the curves were read by the rules of the earlier release that made this sweep or model. "+
				"Today's rules read them differently: `coordinator inspect` shows how, and a sweep in a new folder uses them")
		}
		set = before
	}
	set.Reading.Edition = 0
	return set, nil
}
