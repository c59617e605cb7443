/** The result and the CPU time of the fastest of several runs. CPU time is steadier than the clock on a busy machine. */
export function fastestOf<Result>(runs: number, run: () => Result): Result & { cpuSeconds: number } {
  const timed = Array.from({ length: runs }, () => {
    const before = process.cpuUsage();
    const result = run();
    const { user, system } = process.cpuUsage(before);
    return { result, cpuSeconds: (user + system) / 1e6 };
  });
  const { result, cpuSeconds } = timed.reduce((a, b) => (b.cpuSeconds < a.cpuSeconds ? b : a));
  return { ...result, cpuSeconds };
}

export const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0) / values.length;
