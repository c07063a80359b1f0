// The command, timed as a whole process.
import { execFileSync, spawnSync } from "node:child_process";

/**
 * The milliseconds of each of `repeats` runs. A shell starts them, since Node adds milliseconds of its own.
 * @param {string[]} command
 * @param {number} repeats
 */
export function timeProcess(command, repeats) {
  const loop = `for _ in {1..${repeats}}; do
    start=$EPOCHREALTIME; errors=$("$@" 2>&1 >/dev/null) || { echo "$errors" >&2; exit 1; }
    echo "$start $EPOCHREALTIME"; done`;
  const env = { ...process.env, LC_ALL: "C" };
  const lines = execFileSync("bash", ["-c", loop, "bash", ...command], { encoding: "utf8", env });
  const spans = lines.trim().split("\n");
  return spans.map((line) => line.split(" ").map(Number)).map(([start, end]) => 1000 * (end - start));
}

/**
 * The milliseconds of one long run and its peak resident memory in MB, by GNU time.
 * @param {string[]} command
 */
export function measureProcess(command) {
  const { status, stderr } = spawnSync("/usr/bin/time", ["-f", "%e %M", ...command], {
    encoding: "utf8",
    stdio: ["ignore", "ignore", "pipe"],
    maxBuffer: Infinity,
  });
  if (status !== 0) throw new Error(`${command.join(" ")} failed: ${stderr}`);
  const [seconds, kibibytes] = stderr.trim().split(/\s/).slice(-2).map(Number);
  return { time: 1000 * seconds, memory: (1024 * kibibytes) / 1e6 };
}
