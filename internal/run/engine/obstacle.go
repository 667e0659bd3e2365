package engine

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/progress"
)

// stallAfter is how long a sweep may go without a finished task before it says why.
const stallAfter = 15 * time.Second

// An obstacle is what keeps a sweep from making progress.
type obstacle int

const (
	noObstacle obstacle = iota
	brokerAway
	brokerFailing
	noWorker
	allAside
	tasksFailing
	tasksNotTaken
	longFits
)

// A watchdog times the loop's waiting, and tells the user of what lasts. Time that the loop spends
// computing, as between two stages, is no stall and hardly counts.
type watchdog struct {
	ticked time.Time
	// sinceDone has passed since a task was finished, and sinceAnswer since one was answered in any way.
	sinceDone, sinceAnswer time.Duration
	// setback is why the last task came to nothing, if none was finished since.
	setback string

	obstacle obstacle
	lasted   time.Duration
	logged   time.Time
}

func (w *watchdog) tick(now time.Time, present obstacle) {
	passed := min(now.Sub(w.ticked), 4*tick)
	w.ticked, w.sinceDone, w.sinceAnswer, w.lasted = now, w.sinceDone+passed, w.sinceAnswer+passed, w.lasted+passed
	if present != w.obstacle {
		w.obstacle, w.lasted, w.logged = present, 0, time.Time{}
	}
}

// diagnose finds the present obstacle, and says what to do about it.
func (l *loop) diagnose(workers []progress.Worker) (obstacle, string) {
	quiet := "no fit has finished for " + progress.Roughly(l.watchdog.sinceDone.Seconds())
	switch aside := whyAside(workers); {
	case l.outlet == nil || !l.outlet.Conn().Connected():
		return brokerAway, "waiting for the broker: check that it runs, and that this machine can reach it"
	case l.brokerError != nil:
		return brokerFailing, l.brokerError.Error()
	case l.fleet.slots == 0 && aside != "":
		return allAside, "no worker takes tasks. " + aside
	case l.fleet.slots == 0 && l.config.StartWorker != nil:
		return noWorker, "waiting for a worker. Start one with: " + l.config.StartWorker()
	case l.watchdog.sinceDone < stallAfter:
		return noObstacle, ""
	case l.watchdog.setback != "":
		return tasksFailing, fmt.Sprintf("%s. The last task came to nothing because %s: see the workers' logs, and check their memory", quiet, l.watchdog.setback)
	case l.fleet.busy() > 0:
		return longFits, fmt.Sprintf("%s, but %d slots are at work. A fit of many curves can take this long", quiet, l.fleet.busy())
	}
	return tasksNotTaken, quiet + ", and no worker holds a task: see the logs of the workers and of the broker"
}

// whyAside gives the reasons of the first few workers that take no tasks.
func whyAside(workers []progress.Worker) string {
	const few = 3
	var reasons []string
	for _, w := range workers {
		if w.Active && w.Aside != "" && len(reasons) < few {
			reasons = append(reasons, w.Name+": "+w.Aside)
		}
	}
	return strings.Join(reasons, ". ")
}

// report gives the watcher a snapshot, with any obstacle that has lasted. It logs that once a minute.
func (l *loop) report() error {
	now := time.Now()
	snapshot := l.snapshot(now)
	present, text := l.diagnose(snapshot.Workers)
	w := &l.watchdog
	if w.tick(now, present); present != noObstacle && w.lasted >= time.Second {
		if present == allAside && l.config.StartWorker == nil {
			return errors.New(text) // no other worker can come
		}
		if snapshot.Obstacle = text; now.Sub(w.logged) >= time.Minute {
			level := zerolog.WarnLevel
			if w.logged = now; present == longFits {
				level = zerolog.InfoLevel
			}
			l.log.WithLevel(level).Msg(text)
		}
	}
	return l.config.Watch(snapshot)
}
