#!/usr/bin/env bash
# Installs what run.js needs: the tools in this folder's package.json, and Chromium unless there is one.
set -euo pipefail
cd "$(dirname "$0")"

# Babel 8 asks for a newer Node than the project does, and npm warns at length. It is run on the Node 24 installed here.
npm ci --loglevel=error

if [ -n "${CHROMIUM:-}" ] || command -v chromium >/dev/null; then exit 0; fi
if ! command -v apt-get >/dev/null; then
  echo 'Chromium is missing. Put "chromium" on PATH, or set CHROMIUM to the path of Chromium or Chrome.' >&2
  exit 1
fi

as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }
as_root apt-get update -qq
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium fonts-dejavu-core
