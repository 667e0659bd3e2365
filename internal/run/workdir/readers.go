package workdir

import (
	"os"
	"time"
)

// lockedOutName exists while a reader keeps the coordinator from its store, which then cannot say so itself.
const lockedOutName = "sweep.waiting"

// LockedOut is what holds up a sweep whose store another program has locked.
const LockedOut = "another program has locked " + storeName + ", as a query does until it is read to its end: close that query or the program"

// waiting gives the store a way to tell `status` and the folder's owner that it waits.
func (d *Dir) waiting() func(time.Duration) error {
	if d.clearLockedOut(); d.Waiting == nil {
		return nil
	}
	return func(waited time.Duration) error {
		_ = os.WriteFile(d.file(lockedOutName), []byte(LockedOut+"\n"), 0o666) // the owner's log says it too
		return d.Waiting(waited)
	}
}

func (d *Dir) lockedOut() bool {
	_, err := os.Stat(d.file(lockedOutName))
	return err == nil
}

func (d *Dir) clearLockedOut() {
	_ = os.Remove(d.file(lockedOutName)) // it is seldom there
}
