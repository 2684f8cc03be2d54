#!/bin/sh
# Installs a fresh clone's dependencies for `npm start` and `npm test`, and builds while SQLite compiles.
set -eu
unfinished=node_modules/.setup-unfinished
if [ -e node_modules/.package-lock.json ] && [ ! -e $unfinished ]; then exit 0; fi
exec >&2

# Runs a command, and says every ten seconds for how long it has.
announce() {
  title=$1 seconds=0
  shift
  echo "$title"
  "$@" &
  work=$!
  while kill -0 $work 2>/dev/null; do
    sleep 1
    seconds=$((seconds + 1))
    [ $((seconds % 10)) != 0 ] || echo "$title: $seconds s so far"
  done
  wait $work
}

announce 'Installing the dependencies, once' npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error
touch $unfinished

# With -O1 the compiler takes a third of the time. `npm ci` and the packages compile in full.
export CFLAGS="${CFLAGS:--O1}" CXXFLAGS="${CXXFLAGS:--O1}" JOBS="${JOBS:-max}"
compiling=
if node -e 'process.exit(Number(parseInt(process.versions.node) >= 22))'; then
  announce 'Compiling SQLite for Node 20, once' npm rebuild better-sqlite3 --loglevel=error &
  compiling=$!
fi
npm run -s build
# Only a button on sysfs needs it.
npm rebuild epoll --loglevel=silent || true
[ -z "$compiling" ] || wait $compiling
rm $unfinished
