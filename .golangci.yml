version: "2"
linters:
  default: standard
  enable: [copyloopvar, errorlint, misspell, nolintlint, unconvert, usetesting, wastedassign]
  exclusions:
    presets: [std-error-handling]
    rules:
      - linters: [staticcheck] # these names are deprecated for other programs only
        text: "SA1019.*only sweep itself needs this"
formatters:
  enable: [gofmt]
