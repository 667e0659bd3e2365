// Package task describes a sweep's grid, and the messages that a coordinator and its workers exchange.
//
// A [Setting] is (K, α, d1, d2) in a [View], and a [Cell] adds one dimension per group. A [Recipe] says how to
// start fits of a cell, and numbers them from 0: fit number i of a recipe is the same wherever and
// whenever it runs. A [Batch] asks for a range of those numbers, and a [Task] holds a few batches. The
// [Result] has a [Report] for each batch, with every fit's [Outcome] and the best model.
//
// [Encode] and [Decode] turn messages into msgpack and back. Every message carries the protocol
// [Version], and peers work together only when theirs are equal.
package task
