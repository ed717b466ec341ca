#!/bin/sh
# The server under load, and with a huge batch. docs/scaling.md has the figures.
#
#   bench/server.sh load [UNITS_A_SECOND [SECONDS [inline|apart [DATABASE_URL]]]]
#   bench/server.sh large
#
# `apart` runs the validator afterwards, to time it. The project is made in $TMPDIR, which should
# be on a real disk. With RAMANUJAN_BIN_DIR set, nothing is built.
set -eu
cd "$(dirname "$0")/.."
if [ -z "${RAMANUJAN_BIN_DIR:-}" ]; then
    cargo build --release --workspace --bins --example server-bench
    export RAMANUJAN_BIN_DIR=target/release
fi
# Each simulated host has a connection of its own.
ulimit -n 16384
exec "$RAMANUJAN_BIN_DIR/examples/server-bench" "$@"
