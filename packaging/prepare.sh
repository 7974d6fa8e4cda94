#!/usr/bin/env bash
# Makes what the release archives hold beside the program, under build/.
# Usage: packaging/prepare.sh VERSION
set -euo pipefail
cd "$(dirname "$0")/.."

rm -rf build
mkdir -p build/completions build/licenses
go build -trimpath -ldflags "-X github.com/octsconv/octsconv/internal/base/release.version=$1" -o build/octsconv ./cmd/octsconv

build/octsconv man build/man
gzip -9n build/man/*.1
for shell in bash zsh fish; do
  build/octsconv completion "$shell" >"build/completions/octsconv.$shell"
done

# The program is static, so it carries the licences of all that is linked into it.
cp "$(go env GOROOT)/LICENSE" build/licenses/go.LICENSE
for os in linux darwin windows; do
  GOOS=$os go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/octsconv
done | sort -u | while read -r module dir; do
  for file in "$dir"/LICENSE*; do
    install -m 644 "$file" "build/licenses/${module//\//_}.${file##*/}"
  done
done
