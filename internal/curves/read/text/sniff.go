package text

import (
	"errors"
	"io"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
)

// PeekBody shows lines that hold two or more numbers or times, from below a preamble of up to 8 MiB.
// It shows none if lines of a single number are more.
func (l *Lines) PeekBody() ([]string, error) {
	var body []string
	lone, size, bodySize := 0, 0, 0
	for at := 0; len(body)+lone < 400 && size < 8<<20 && bodySize < 1<<18; at++ {
		if at == len(l.ahead) {
			line, err := l.scan()
			if errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				return nil, err
			}
			l.ahead = append(l.ahead, line)
		}
		line := l.ahead[at]
		if size += len(line) + 1; notation.KindOf(line) == notation.Number {
			lone++
		} else if holdsFigures(line[:min(len(line), 2048)]) {
			body, bodySize = append(body, line), bodySize+len(line)
		}
	}
	if len(body) < 3 || lone >= len(body) {
		return nil, nil
	}
	return body, nil
}

// holdsFigures looks for two pieces that start with a digit, and outnumber the words if only blanks
// stand between them.
func holdsFigures(line string) bool {
	figures, words := 0, 0
	for piece := range strings.FieldsFuncSeq(line, func(r rune) bool { return strings.ContainsRune(",;|\t \"", r) }) {
		if piece = strings.TrimLeft(piece, "+-."); piece != "" && notation.IsDigit(piece[0]) {
			figures++
		} else {
			words++
		}
	}
	return figures > 1 && line[0] != '#' && (figures > words || strings.ContainsAny(line, ",;|\t"))
}

// IsAligned reports whether the later lines are laid out by position: without separators, and with
// one length or with their pieces ending at the same places.
func IsAligned(lines []string) bool {
	lines = lines[len(lines)/2:]
	lengths, ends, pieces := map[int]int{}, map[int]int{}, 0
	for _, line := range lines {
		if strings.ContainsAny(line, ",;|\t") {
			return false
		}
		lengths[len(line)]++
		for i := range min(len(line), 2048) {
			if line[i] != ' ' && (i+1 == len(line) || line[i+1] == ' ') {
				ends[i]++
				pieces++
			}
		}
	}
	for length, count := range lengths {
		if length >= 16 && count > 1 && 10*count >= 8*len(lines) {
			return true
		}
	}
	aligned := 0
	for _, count := range ends {
		if 2*count > len(lines) {
			aligned += count
		}
	}
	return len(lines) > 2 && pieces > 2*len(lines) && 10*aligned >= 9*pieces
}

// Peeked is the number of lines that have been looked at and not used.
func (l *Lines) Peeked() int { return len(l.ahead) }
