version: 2
project_name: octsconv

before:
  hooks:
    - env SOURCE_DATE_EPOCH={{ .CommitTimestamp }} packaging/prepare.sh v{{ .Version }}

builds:
  - main: ./cmd/octsconv
    env: [CGO_ENABLED=0]
    goos: [linux, darwin, windows]
    goarch: [amd64, arm64]
    flags: [-trimpath]
    ldflags: -s -w -X github.com/octsconv/octsconv/internal/base/release.version=v{{ .Version }}
    mod_timestamp: "{{ .CommitTimestamp }}"

archives:
  - formats: [tar.gz]
    format_overrides:
      - goos: windows
        formats: [zip]
    wrap_in_directory: true
    files:
      - LICENSE
      - README.md
      - docs
      - contrib/slurm/reprocess.sh
      - { src: build/licenses, dst: licenses }
      - { src: build/man, dst: man }
      - { src: build/completions, dst: completions }

nfpms:
  - formats: [deb]
    file_name_template: "{{ .ConventionalFileName }}"
    maintainer: The octsconv Authors
    homepage: https://github.com/octsconv/octsconv
    license: BSD-3-Clause
    section: science
    description: |-
      convert, bin, map and validate early satellite ocean-colour products
      Reads ADEOS OCTS, SeaWiFS, CZCS and MODIS products in HDF4, netCDF, CEOS and
      tape form, and writes CF-netCDF, GeoTIFF, PNG, CSV and HDF4.
    contents:
      - { src: LICENSE, dst: /usr/share/doc/octsconv/copyright }
      - { src: build/licenses, dst: /usr/share/doc/octsconv/licenses, type: tree }
      - { src: README.md, dst: /usr/share/doc/octsconv/README.md }
      - { src: docs, dst: /usr/share/doc/octsconv/docs, type: tree }
      - { src: contrib/slurm/reprocess.sh, dst: /usr/share/doc/octsconv/contrib/slurm/reprocess.sh }
      - { src: build/man/*.1.gz, dst: /usr/share/man/man1/ }
      - { src: build/completions/octsconv.bash, dst: /usr/share/bash-completion/completions/octsconv }
      - { src: build/completions/octsconv.zsh, dst: /usr/share/zsh/vendor-completions/_octsconv }
      - { src: build/completions/octsconv.fish, dst: /usr/share/fish/vendor_completions.d/octsconv.fish }

checksum:
  name_template: checksums.txt
