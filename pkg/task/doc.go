// Package task describes a sweep's grid, and the messages that a coordinator and its workers exchange.
package task
