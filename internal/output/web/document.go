// Package web builds the self-contained HTML pages of the product, so that the report and the
// live page share one look and one security policy.
//
// A page's scripts are plain files that share one scope. They are joined in the order given,
// after those of this package. Users' text reaches a page only as JSON, and the scripts put it
// into text nodes, never into markup.
package web

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html"
	"strings"
)

var (
	//go:embed theme.css
	themeStyle string
	//go:embed dom.js
	domScript string
	//go:embed format.js
	formatScript string
)

// Document is the parts of one page.
type Document struct {
	// Title is plain text.
	Title string
	// Body, Style and Script are the product's own HTML, CSS and JavaScript.
	Body, Style, Script string
	// Data is the output of json.Marshal, whose escaping of "<" keeps it inside its element.
	// The script finds it in the element with the id "data".
	Data []byte
	// Polls lets the script make requests to the page's own server. No other request is allowed.
	Polls bool
}

const icon = "data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 16 16' fill='none' " +
	"stroke-width='2' stroke-linecap='round'%3E%3Cpath d='M1 9C5-3 10 12 15 3' stroke='%230072b2'/%3E" +
	"%3Cpath d='M1 14C5 4 10 18 15 10' stroke='%23e69f00'/%3E%3C/svg%3E"

// HTML is the whole page.
func (d Document) HTML() []byte {
	script := strings.Join([]string{`"use strict";`, domScript, formatScript, d.Script}, "\n")
	style := themeStyle + d.Style
	policy := fmt.Sprintf("default-src 'none'; script-src %s; style-src %s; img-src data:; base-uri 'none'; form-action 'none'",
		sourceHash(script), sourceHash(style))
	if d.Polls {
		policy += "; connect-src 'self'"
	}

	var page bytes.Buffer
	page.Grow(len(d.Body) + len(d.Data) + len(script) + len(style) + 2048)
	fmt.Fprintf(&page, `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="%s">
<title>%s</title>
<link rel="icon" href="%s">
<style>%s</style>
</head>
<body>
%s`, policy, html.EscapeString(strings.ToValidUTF8(d.Title, "\uFFFD")), icon, style, d.Body)
	if d.Data != nil {
		page.WriteString(`<script type="application/json" id="data">`)
		page.Write(d.Data)
		page.WriteString("</script>\n")
	}
	fmt.Fprintf(&page, "<script>%s</script>\n</body>\n</html>\n", script)
	return page.Bytes()
}

// sourceHash names inline code in a policy. Browsers turn CRLF into LF before they hash, which
// matters when the sources were checked out with Windows line ends.
func sourceHash(source string) string {
	sum := sha256.Sum256([]byte(strings.ReplaceAll(source, "\r\n", "\n")))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
