package worker

import (
	"fmt"
	"io/fs"
	"os"
	"runtime"
)

// Cores is how many slots this process can keep busy, within a container's CPU limit.
func Cores() int {
	// The runtime follows the limit, except that it never goes below 2.
	if os.Getenv("GOMAXPROCS") == "" && limitedToOneCore(os.DirFS("/sys/fs/cgroup")) {
		return 1
	}
	return runtime.GOMAXPROCS(0)
}

func limitedToOneCore(cgroup fs.FS) bool {
	read := func(name string) string {
		text, _ := fs.ReadFile(cgroup, name) // a file that is absent sets no limit
		return string(text)
	}
	// Version 2 of control groups has both numbers in one file, and version 1 a file for each.
	var quota, period int
	_, err := fmt.Sscan(read("cpu.max")+read("cpu/cpu.cfs_quota_us")+read("cpu/cpu.cfs_period_us"), &quota, &period)
	return err == nil && quota > 0 && quota <= period
}
