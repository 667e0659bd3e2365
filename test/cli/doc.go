// Package cli tests the flags of the real commands, and the results that are known from elsewhere.
package cli
