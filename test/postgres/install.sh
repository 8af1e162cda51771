#!/usr/bin/env bash
# Installs Debian's PostgreSQL, unless server.ts would find one.
set -euo pipefail

if [ -n "${PG_BIN:-}" ] || command -v initdb >/dev/null || compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null; then
  exit 0
fi
if ! command -v apt-get >/dev/null; then
  echo 'PostgreSQL is missing. Put "initdb" and "postgres" on PATH, or set PG_BIN to their folder.' >&2
  exit 1
fi

as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }
as_root apt-get update -qq
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends postgresql
