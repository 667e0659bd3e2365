//go:build linux

// Command asowner runs a program as the owner of the working folder, so that what a container
// writes to a mounted folder belongs to the person who mounted it.
package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"syscall"
)

func main() {
	fmt.Fprintln(os.Stderr, "asowner:", run(os.Args[1:]))
	os.Exit(1)
}

// run returns only if it fails.
func run(args []string) error {
	if len(args) == 0 {
		return errors.New("name a program")
	}
	program, err := exec.LookPath(args[0])
	if err != nil {
		return err
	}
	// A container that was given a user keeps it.
	if os.Getuid() == 0 {
		var folder syscall.Stat_t
		if err := syscall.Stat(".", &folder); err != nil {
			return fmt.Errorf("the working folder: %w", err)
		}
		if err := errors.Join(syscall.Setgroups(nil), syscall.Setgid(int(folder.Gid)), syscall.Setuid(int(folder.Uid))); err != nil {
			return fmt.Errorf("becoming user %d: %w", folder.Uid, err)
		}
	}
	return syscall.Exec(program, args, os.Environ())
}
