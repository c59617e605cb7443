/** The time limit has passed, or numbers have grown too long. The steps found so far stand. */
export class OverBudget extends Error {}

/** What a search may spend. */
export interface Budget {
  /** In the milliseconds of `performance.now()`. */
  readonly deadline: number;
  /** Whether to go on in long integers where doubles fail. */
  readonly escalate: boolean;
}

export const secondsLeft = (budget: Budget): number => (budget.deadline - performance.now()) / 1000;

export function checkTime(budget: Budget): void {
  if (secondsLeft(budget) <= 0) throw new OverBudget();
}

/** The budget with a part of the time that is left, so that a hopeless search leaves some for the others. */
export function share(budget: Budget, fraction: number): Budget {
  return { ...budget, deadline: budget.deadline - 1000 * (1 - fraction) * Math.max(0, secondsLeft(budget)) };
}

/** The result of the search, or undefined if it went over its budget. */
export function inTime<R>(search: () => R): R | undefined {
  try {
    return search();
  } catch (error) {
    if (error instanceof OverBudget) return undefined;
    throw error;
  }
}
