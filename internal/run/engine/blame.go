package engine

import (
	"cmp"
	"slices"
	"time"

	"github.com/curvesweep/curvesweep/internal/fleet/queue"
)

// A host whose workers die this often, and this young, is in a loop of crashes. Each new worker there
// would cost a task the wait for its heartbeats.
const (
	crashLoop = 3
	youth     = time.Minute
	// Each further death keeps the host's new workers aside a minute longer, up to this.
	longestAside = 10 * time.Minute
	mostHosts    = 16
)

// chooseFor picks the worker that is to run a suspect fit: the longest serving of those on which it has
// not failed. One that keeps being restarted is never that. It returns nil if no worker can.
func (f *fleet) chooseFor(a *assignment, now time.Time) (chosen *member) {
	tried := func(m *member) int { return min(1, 1+slices.Index(a.failedOn, m.Name)) }
	for _, m := range f.members {
		if m.able() && !f.mayBeDead(m, now) &&
			(chosen == nil || cmp.Or(cmp.Compare(tried(m), tried(chosen)), m.joined.Compare(chosen.joined)) < 0) {
			chosen = m
		}
	}
	return chosen
}

// mayBeDead reports whether a worker has missed a heartbeat, and is late for the next.
func (f *fleet) mayBeDead(m *member, now time.Time) bool {
	return !m.left && now.Sub(m.LastSeen) > queue.SilentBeats/2*f.heartbeat
}

// failingHosts lists the hosts whose new workers are to be set aside. That is done only while some
// worker that outlived them carries the sweep on.
func (f *fleet) failingHosts(now time.Time) (hosts []string) {
	dead, steadySince := map[string][]*member{}, now
	for _, m := range f.members {
		switch {
		case m.able() && m.finished > 0 && m.joined.Before(steadySince):
			steadySince = m.joined
		case !m.Active && !m.left && m.LastSeen.Sub(m.joined) < youth:
			dead[m.host] = append(dead[m.host], m)
		}
	}
	for host, workers := range dead {
		last := slices.MaxFunc(workers, func(a, b *member) int { return a.LastSeen.Compare(b.LastSeen) })
		period := min(time.Duration(len(workers)-crashLoop+1)*time.Minute, longestAside)
		if now.Sub(last.LastSeen) >= period || !steadySince.Before(last.LastSeen) {
			continue
		}
		if hosts = append(hosts, host); !slices.Contains(f.failing, host) {
			f.log.Warn().Str("host", host).Str("worker", last.Name).Msgf("%d workers on %s died within a minute of starting, so new ones there "+
				"are set aside for now: see their logs, and give them more memory or fewer --slots", len(workers), host)
		}
	}
	slices.Sort(hosts)
	f.failing = hosts
	return hosts[:min(len(hosts), mostHosts)]
}
