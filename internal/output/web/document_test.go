package web

import (
	"strings"
	"testing"
)

func TestPolicyAllowsOnlyWhatThePageNeeds(t *testing.T) {
	still, polling := string(Document{Title: "</title>"}.HTML()), string(Document{Polls: true}.HTML())
	if !strings.Contains(still, "default-src 'none'") || strings.Contains(still, "connect-src") {
		t.Error("a page that does not poll may make requests")
	}
	if !strings.Contains(polling, "connect-src 'self'") {
		t.Error("a polling page may not ask its server")
	}
	if strings.Count(still, "</title>") != 1 {
		t.Error("the title is not escaped")
	}
}

func TestSourceHashIsTheBrowsersWhateverTheLineEnds(t *testing.T) {
	// printf 'a\n' | openssl dgst -sha256 -binary | base64
	const want = "'sha256-h0KPxSKAPTEGXnvOPPA/5HUJZjHl4Hu9eg/eYMTPJcc='"
	for _, source := range []string{"a\n", "a\r\n"} {
		if got := sourceHash(source); got != want {
			t.Errorf("%q: got %s", source, got)
		}
	}
}
