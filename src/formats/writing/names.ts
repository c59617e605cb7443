/** Names that a format can hold, all different. Those that need no change get none. */
export function legalNames(names: readonly string[], legalise: (name: string) => string): string[] {
  const taken = new Set<string>();
  const kept = names.map((name) => name !== "" && legalise(name) === name && taken.size < taken.add(name).size);
  return names.map((name, index) => {
    if (kept[index]) return name;
    let candidate = legalise(name) || "_";
    while (taken.has(candidate)) candidate += `_${index + 1}`;
    taken.add(candidate);
    return candidate;
  });
}
