# shellcheck shell=bash
# Sourced by scripts/test. It runs steps in the background, and prints the output of each in one piece.

job_logs=$(mktemp -d)

stop_jobs() {
  local job
  for job in $(jobs -pr); do kill -- "-$job" 2>/dev/null || true; done
  rm -rf "$job_logs"
}
trap stop_jobs EXIT

# start FUNCTION runs it in the background, in a process group of its own so that all of it can be stopped.
start() {
  echo "== $1 has started. Until it ends, its output is in $job_logs/$1"
  set -m
  "$1" </dev/null >"$job_logs/$1" 2>&1 &
  set +m
  echo $! >"$job_logs/$1.pid"
}

# finish FUNCTION waits for what `start` began, prints its output, and fails if it failed.
finish() {
  local status=0
  wait "$(<"$job_logs/$1.pid")" || status=$?
  cat "$job_logs/$1"
  ((status == 0)) || fail "$1 failed with status $status. Its output stands above."
  echo "== $1 has passed, $SECONDS s after the command began."
}
