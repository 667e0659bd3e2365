package notation

import (
	"strings"
	"unicode"
)

// gapWords are in lower case, without spaces and punctuation.
var gapWords = func() map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(`
		na nan nd nr nm ne nv ka sd nodata novalue noreading nosample nosignal noresult nomeasurement
		notavailable unavailable notapplicable notmeasured notrecorded notreported notdetermined notanumber
		missing missingdata missingvalue datamissing miss m mm null none blank empty void unknown unk undefined undef
		invalid invld error err fault failed bad offline down calib maint
		keinedaten keinwert fehlt sindatos sindato semdados manquant ovrflw overflow over`) {
		set[word] = true
	}
	return set
}()

// IsGapWord knows what people and instruments write for a missing value: a phrase such as "No data",
// or marks alone, such as "***". Unlike the spellings of IsMissing, they could also be names or units.
func IsGapWord(cell string) bool {
	if len(cell) > 20 {
		return false
	}
	letters := make([]byte, 0, 20)
	for _, r := range cell {
		switch {
		case r < unicode.MaxASCII && IsLetter(byte(r)):
			letters = append(letters, byte(r)|0x20)
		case unicode.IsLetter(r) || unicode.IsNumber(r) || strings.ContainsRune("%°∞<>", r):
			return false
		}
	}
	if word := string(letters); word == "m" || word == "mm" || word == "nm" || word == "sd" {
		return cell == strings.ToUpper(cell) && cell != "SD" || strings.ContainsAny(cell, "./") // and not a unit
	}
	return len(letters) == 0 || gapWords[string(letters)]
}
