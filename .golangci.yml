version: "2"
run:
  tests: true
  timeout: 10m
  allow-parallel-runners: true
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - exhaustive
    - gocognit
    - gocritic
    - intrange
    - misspell
    - modernize
    - nilerr
    - nolintlint
    - revive
    - rowserrcheck
    - unconvert
    - unparam
    - usetesting
  settings:
    # Imports point one way. Each folder, with all below it, may import only itself and those in its list:
    #   cmd, cli > sweep > run > model > output, fleet > answer, search > curves > store >
    #   findings, progress > task > packed > fit, basis > numeric, sys
    depguard:
      rules:
        numeric-sys:
          list-mode: lax
          files: ["**/internal/numeric/**", "**/internal/sys/**", "!$test"]
          deny: &others
            - pkg: github.com/curvesweep/curvesweep/
              desc: imports point one way (see docs/architecture.md)
          allow: [&numeric github.com/curvesweep/curvesweep/internal/numeric, &sys github.com/curvesweep/curvesweep/internal/sys]
        fit-basis:
          list-mode: lax
          files: ["**/pkg/fit/**", "**/pkg/basis/**", "!$test"]
          deny: *others
          allow: [&fit github.com/curvesweep/curvesweep/pkg/fit, &basis github.com/curvesweep/curvesweep/pkg/basis, *sys, *numeric]
        packed:
          list-mode: lax
          files: ["**/internal/packed/**", "!$test"]
          deny: *others
          allow: [&packed github.com/curvesweep/curvesweep/internal/packed, *basis, *fit, *sys, *numeric]
        task:
          list-mode: lax
          files: ["**/pkg/task/**", "!$test"]
          deny: *others
          allow: [&task github.com/curvesweep/curvesweep/pkg/task, *packed, *basis, *fit, *sys, *numeric]
        progress:
          list-mode: lax
          files: ["**/internal/progress/**", "!$test"]
          deny: *others
          allow: [&progress github.com/curvesweep/curvesweep/internal/progress, *task, *packed, *basis, *fit, *sys, *numeric]
        store:
          list-mode: lax
          files: ["**/pkg/store/**", "!$test"]
          deny: *others
          allow: [&store github.com/curvesweep/curvesweep/pkg/store, *progress, *task, *packed, *basis, *fit, *sys, *numeric]
        curves:
          list-mode: lax
          files: ["**/internal/curves/**", "!$test"]
          deny: *others
          allow: [&curves github.com/curvesweep/curvesweep/internal/curves, *store, *progress, *task, *packed, *basis, *fit, *sys, *numeric]
        findings:
          list-mode: lax
          files: ["**/internal/findings/**", "!$test"]
          deny: *others
          allow: [&findings github.com/curvesweep/curvesweep/internal/findings, *curves, *store, *progress, *task, *packed, *basis, *fit, *sys, *numeric]
        answer:
          list-mode: lax
          files: ["**/internal/answer/**", "!$test"]
          deny: *others
          allow: [&answer github.com/curvesweep/curvesweep/internal/answer, *curves, *store, *progress, *findings, *task, *packed, *basis, *fit, *sys, *numeric]
        search:
          list-mode: lax
          files: ["**/internal/search/**", "!**/internal/search/pilot/**", "!$test"]
          deny: *others
          allow: [&search github.com/curvesweep/curvesweep/internal/search, *curves, *store, *progress, *findings, *task, *packed, *basis, *fit, *sys, *numeric]
        pilot:
          list-mode: lax
          files: ["**/internal/search/pilot/**", "!$test"]
          deny: *others
          allow: [*search, *answer, *curves, *store, *progress, *findings, *task, *packed, *basis, *fit, *sys, *numeric]
        output:
          list-mode: lax
          files: ["**/internal/output/**", "!$test"]
          deny: *others
          allow: [&output github.com/curvesweep/curvesweep/internal/output, *search, *answer, *curves, *store, *progress, *findings, *task, *packed, *basis, *fit, *sys, *numeric]
        fleet:
          list-mode: lax
          files: ["**/internal/fleet/**", "!$test"]
          deny: *others
          allow: [&fleet github.com/curvesweep/curvesweep/internal/fleet, *search, *answer, *curves, *store, *progress, *findings, *task, *packed, *basis, *fit, *sys, *numeric]
        model:
          list-mode: lax
          files: ["**/pkg/model/**", "!$test"]
          deny: *others
          allow: [&model github.com/curvesweep/curvesweep/pkg/model, *fleet, *output, *search, *answer, *curves, *store, *progress, *findings, *task, *packed, *basis, *fit, *sys, *numeric]
        run:
          list-mode: lax
          files: ["**/internal/run/**", "!$test"]
          deny: *others
          allow: [&run github.com/curvesweep/curvesweep/internal/run, *model, *fleet, *output, *search, *answer, *curves, *store, *progress, *findings, *task, *packed, *basis, *fit, *sys, *numeric]
        sweep:
          list-mode: lax
          files: ["**/pkg/sweep/**", "!$test"]
          deny: *others
          allow: [&sweep github.com/curvesweep/curvesweep/pkg/sweep, *run, *model, *fleet, *output, *search, *answer, *curves, *store, *progress, *findings, *task, *packed, *basis, *fit, *sys, *numeric]
        commands:
          list-mode: lax
          files: ["**/internal/cli/**", "**/cmd/coordinator/**", "**/cmd/worker/**", "!$test"]
          deny: *others
          allow: [&cli github.com/curvesweep/curvesweep/internal/cli, *sweep, *run, *model, *fleet, *output, *search, *answer, *curves, *store, *progress, *findings, *task, *packed, *basis, *fit, *sys, *numeric]
    exhaustive:
      default-signifies-exhaustive: true
    gocognit:
      min-complexity: 30
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets:
      - std-error-handling
    rules:
      # encoding.TextMarshaler fixes the signature.
      - linters: [unparam]
        text: MarshalText - result 1
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
