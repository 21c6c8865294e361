packages:
  - packages/*
  - apps/*

# These ship their binaries inside their packages, so their install scripts have nothing to do.
ignoredBuiltDependencies:
  - "@parcel/watcher"
  - "@swc/core"
  - cbor-extract
  - classic-level
  - esbuild
  - protobufjs
  - unrs-resolver
