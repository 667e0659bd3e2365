// Package faults tests, with real processes and a real broker, that a sweep survives what
// docs/fleet.md says it does. The tag "slow" adds the tests that take a minute.
package faults
