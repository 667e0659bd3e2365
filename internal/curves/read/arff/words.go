package arff

import (
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
)

// until is the place of the first of the marks outside quotes, or the length of the text.
func until(text, marks string) int {
	var quote byte
	for i := 0; i < len(text); i++ {
		switch b := text[i]; {
		case quote == 0 && strings.IndexByte(marks, b) >= 0:
			return i
		case quote == 0 && (b == '\'' || b == '"') && (i == 0 || text[i-1] == ' '):
			quote = b
		case quote != 0 && b == '\\':
			i++
		case b == quote:
			quote = 0
		}
	}
	return len(text)
}

// cutWord splits off the first word, which may be quoted.
func cutWord(text string) (word, rest string) {
	text = strings.TrimSpace(text)
	end := until(text, " \t{")
	return unquote(text[:end]), strings.TrimSpace(text[end:])
}

// split cuts at commas and tabs up to a comment, into at most one value more than the limit.
func split(line string) (values []string) {
	for len(values) <= limit.Columns {
		line = strings.TrimSpace(line)
		end := until(line, ",\t%")
		if values = append(values, strings.TrimSpace(line[:end])); end == len(line) || line[end] == '%' {
			break
		}
		line = line[end+1:]
	}
	return values
}

var escapes = strings.NewReplacer(`\n`, "\n", `\t`, "\t", `\r`, "\r", `\\`, `\`, `\'`, "'", `\"`, `"`, `\%`, "%")

func unquote(value string) string {
	if last := len(value) - 1; last > 0 && (value[0] == '\'' || value[0] == '"') && value[last] == value[0] {
		return escapes.Replace(value[1:last])
	}
	return value
}
