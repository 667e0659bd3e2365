package worker

import (
	"sync"
	"time"
)

// idleTimer runs only while no slot holds a task.
type idleTimer struct {
	mu      sync.Mutex
	limit   time.Duration
	timer   *time.Timer
	holders int
}

// start calls expire after limit without a holder. A limit of 0 is none.
func (t *idleTimer) start(limit time.Duration, expire func()) (stop func()) {
	if limit > 0 {
		t.limit, t.timer = limit, time.AfterFunc(limit, expire)
	}
	return t.hold
}

func (t *idleTimer) hold() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.holders++; t.timer != nil {
		t.timer.Stop()
	}
}

func (t *idleTimer) release() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.holders--; t.timer != nil && t.holders == 0 {
		t.timer.Reset(t.limit)
	}
}
