// Package curves has the types that hold curves, and the options that say how a file was read.
// Their JSON is part of sweep.db and model.json.
package curves

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"maps"
	"math"
	"slices"
	"strconv"
	"time"
)

// MaxPoints is the most points that one curve may have.
const MaxPoints = 250_000

// Set is the curves of one or more files, in the order of their first appearance.
type Set struct {
	IDs []string
	// Labels is nil without a label column. A curve with no label has an empty one.
	Labels   []string
	Channels []Channel
	Axis     Axis
	// Period is Options.Period in the units of the arguments, or 0.
	Period float64
	// Reading is the options, with the choices filled in that new curves must share with these.
	Reading Options
	// Description is one line on what was read.
	Description string
	Warnings    []string
}

// Channel is one measured quantity. It has a Curve for each of the set's ids.
type Channel struct {
	Name   string
	Curves []Curve
	// Source is where the channel's arguments were read, for messages: "a.csv, line 1".
	Source string
}

// Curve holds observed points only: finite values at strictly ascending arguments. It may be
// empty. Curves may share their Args, so nothing may change them.
type Curve struct {
	Args, Values []float64
}

// Axis says what the arguments measure.
type Axis struct {
	// Name is the argument's column name, if the file has one.
	Name string `json:"name,omitempty"`
	// Unit is as the file spells it, or "hours" or "days" for arguments that were times.
	Unit string   `json:"unit,omitempty"`
	Kind AxisKind `json:"kind,omitempty"`
}

// AxisKind is how the arguments were written. The zero value is plain numbers.
type AxisKind string

// The kinds of argument.
const (
	// Positions are 1, 2, 3, ... for a file that gives no arguments.
	Positions AxisKind = "position"
	// Clock arguments are hours after midnight.
	Clock AxisKind = "clock"
	// Calendar arguments are days since 1970-01-01.
	Calendar AxisKind = "calendar"
)

// Format writes an argument so that it can be read back: as a number, or as a date.
func (a Axis) Format(arg float64) string {
	if a.Kind != Calendar {
		return strconv.FormatFloat(arg, 'g', -1, 64)
	}
	at := time.UnixMilli(int64(math.Round(arg * SecondsPerDay * 1000))).UTC()
	if arg == math.Floor(arg) {
		return at.Format(time.DateOnly)
	}
	return at.Format("2006-01-02T15:04:05.999")
}

// SameArgs reports whether two lists of arguments are equal, at once if they are one slice.
func SameArgs(a, b []float64) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0] || slices.Equal(a, b))
}

// Grid is the ascending arguments that the curves share, gaps aside. It is nil when they have no
// common grid: when the curves that have points fill less than a quarter of all the arguments.
func (c *Channel) Grid() []float64 {
	points, filled := 0, 0
	for _, curve := range c.Curves {
		points += len(curve.Args)
		filled += min(1, len(curve.Args))
	}
	seen := map[float64]struct{}{}
	var last []float64
	for _, curve := range c.Curves {
		if SameArgs(curve.Args, last) {
			continue
		}
		last = curve.Args
		for _, arg := range last {
			seen[arg] = struct{}{}
		}
		if len(seen)*filled > 4*points || len(seen) > MaxPoints {
			return nil
		}
	}
	return slices.Sorted(maps.Keys(seen))
}

// Extent is the least and the greatest argument of any curve.
func (c *Channel) Extent() (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, curve := range c.Curves {
		if len(curve.Args) > 0 {
			lo, hi = min(lo, curve.Args[0]), max(hi, curve.Args[len(curve.Args)-1])
		}
	}
	return lo, hi
}

// Fingerprint is a hash of the ids, arguments and values. It does not depend on the form of the
// files, on the labels or on the machine.
func (s *Set) Fingerprint() string {
	hash := sha256.New()
	var buffer []byte
	count := func(n int) { buffer = binary.AppendVarint(buffer, int64(n)) }
	numbers := func(list []float64) {
		count(len(list))
		for _, x := range list {
			buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(x+0)) // -0 + 0 is 0
		}
	}
	count(len(s.Channels))
	for i, id := range s.IDs {
		count(len(id))
		buffer = append(buffer, id...)
		for _, channel := range s.Channels {
			if curve := channel.Curves[i]; i > 0 && SameArgs(curve.Args, channel.Curves[i-1].Args) {
				count(-1)
			} else {
				numbers(curve.Args)
			}
			numbers(channel.Curves[i].Values)
		}
		hash.Write(buffer)
		buffer = buffer[:0]
	}
	return hex.EncodeToString(hash.Sum(nil))
}
