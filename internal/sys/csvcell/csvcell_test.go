package csvcell

import "testing"

func TestDefuse(t *testing.T) {
	if got := Defuse(" =1"); got != "' =1" {
		t.Errorf("a leading space gave %q", got)
	}
	for text, want := range map[string]string{
		"=1+1": "'=1+1", "+A1": "'+A1", "-2+3": "'-2+3", "@SUM(A1)": "'@SUM(A1)", "\t=1": "'\t=1", "-inf": "'-inf",
		"-12": "-12", "+1.5e3": "+1.5e3", "a=b": "a=b", "007": "007", "": "",
	} {
		if got := Defuse(text); got != want {
			t.Errorf("Defuse(%q) = %q, want %q", text, got, want)
		}
	}
}
