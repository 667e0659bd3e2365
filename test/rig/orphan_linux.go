package rig

import (
	"os/exec"
	"syscall"
)

// dieWithParent keeps a test binary that times out from leaving workers that reconnect for ever.
func dieWithParent(cmd *exec.Cmd) {
	if cmd.SysProcAttr == nil {
		cmd.SysProcAttr = &syscall.SysProcAttr{}
	}
	cmd.SysProcAttr.Pdeathsig = syscall.SIGKILL
}
