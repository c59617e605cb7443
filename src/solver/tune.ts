/** Overrides for experiments. */
export const TUNE: Record<string, number> = {};
export function T(name: string, value: number): number {
  return TUNE[name] ?? value;
}
export const HOOK: Record<string, ((...args: unknown[]) => void) | undefined> = {};
