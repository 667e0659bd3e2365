package task

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"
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
	// Host is the machine's name, which a worker keeps when it is restarted.
	Host string `msgpack:"host,omitempty"`
	// Variant follows the kernel's name where the same kernel rounds differently, as in "-arm64".
	Variant string `msgpack:"variant,omitempty"`
	// Busy counts the slots that hold a task, and Finished the tasks that the process has done.
	Busy     int   `msgpack:"busy,omitempty"`
	Finished int64 `msgpack:"finished,omitempty"`
	// Aside, unless empty, is why the worker takes no task of the sweep for now.
	Aside string `msgpack:"aside,omitempty"`
}

func (*Hello) kind() string { return "hello" }

func (h *Hello) validate() error {
	if h.Name == "" || strings.ContainsFunc(h.Name, unicode.IsControl) || h.Slots < 1 || h.Slots > MaxSlots {
		return fmt.Errorf("a worker named %.40q with %d slots", h.Name, h.Slots)
	}
	if strings.ContainsFunc(h.Host+h.Variant+h.Aside, unicode.IsControl) {
		return errors.New("a control character")
	}
	return checkText(h.Name, h.Host, h.Variant, h.Aside)
}

// A Beacon is a coordinator's heartbeat. Workers take a sweep's tasks only while they hear it.
type Beacon struct {
	Sweep   string `msgpack:"sweep"`
	Leaving bool   `msgpack:"leaving"`
	// Terms are absent while the sweep has no queue.
	Terms *Terms `msgpack:"terms,omitempty"`
}

// Terms are what a sweep asks of its workers.
type Terms struct {
	// Queue rises each time that the queue is made anew, which voids the tasks taken from the last.
	Queue int `msgpack:"queue"`
	// Heartbeat is the time between a worker's signs of life. It grows with the fleet.
	Heartbeat time.Duration `msgpack:"heartbeat"`
	// PartBytes is the most of a result to send in one message.
	PartBytes int `msgpack:"part_bytes"`
	// Kernel, unless empty, is the one kernel to use, with its variant.
	Kernel string `msgpack:"kernel"`
	// FailingHosts are machines whose workers keep dying. There, only those that have finished a task may take one.
	FailingHosts []string `msgpack:"failing_hosts"`
}

func (*Beacon) kind() string { return "beacon" }

// A sweep's name becomes part of subjects and stream names.
var sweepName = regexp.MustCompile(`^[A-Za-z0-9]{1,64}$`)

func (b *Beacon) validate() error {
	if !sweepName.MatchString(b.Sweep) {
		return errors.New("a sweep's name is not 1 to 64 letters and digits")
	}
	if t := b.Terms; t != nil {
		if t.Heartbeat < time.Second || t.Heartbeat > time.Hour || t.PartBytes < 1 {
			return fmt.Errorf("a heartbeat of %s, and parts of %d bytes", t.Heartbeat, t.PartBytes)
		}
		return checkText(t.Kernel)
	}
	return nil
}
