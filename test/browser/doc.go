// Package browser tests the report and the live page in headless Chromium, through the real
// binaries. Without Chromium the tests are skipped, unless CURVESWEEP_TEST_BROWSER=required.
package browser
