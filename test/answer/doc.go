// Package answer tests, through the real coordinator, that a sweep ends in the right clusters and outliers.
package answer
