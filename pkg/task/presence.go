package task

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

// MaxSlots caps the slots of one worker process.
const MaxSlots = 1 << 14

// A Hello is a worker's heartbeat.
type Hello struct {
	// Name is unique to the process.
	Name    string     `msgpack:"name"`
	Kernel  fit.Kernel `msgpack:"kernel"`
	Slots   int        `msgpack:"slots"`
	Leaving bool       `msgpack:"leaving"`
}

func (*Hello) kind() string { return "hello" }

func (h *Hello) validate() error {
	if h.Name == "" || strings.ContainsFunc(h.Name, unicode.IsControl) || h.Slots < 1 || h.Slots > MaxSlots {
		return fmt.Errorf("a worker named %.40q with %d slots", h.Name, h.Slots)
	}
	return checkText(h.Name)
}

// A Beacon is a coordinator's heartbeat. Workers take a sweep's tasks only while they hear it.
type Beacon struct {
	Sweep   string `msgpack:"sweep"`
	Leaving bool   `msgpack:"leaving"`
}

func (*Beacon) kind() string { return "beacon" }

// A sweep's name becomes part of subjects and stream names.
var sweepName = regexp.MustCompile(`^[A-Za-z0-9]{1,64}$`)

func (b *Beacon) validate() error {
	if !sweepName.MatchString(b.Sweep) {
		return errors.New("a sweep's name is not 1 to 64 letters and digits")
	}
	return nil
}
