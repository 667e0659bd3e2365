// Package manual runs the snippets of the README and the guide, under the build tag manual.
package manual
