/** What a program may rely on, as sentences by subject. A later build may add sentences, and must keep each one. */
export type Facts = Record<string, string[]>;

/** A line for each promised fact that no longer holds. */
export function lostFacts(promised: Facts, built: Facts): string[] {
  return Object.entries(promised).flatMap(([subject, facts]) => {
    const kept = built[subject];
    if (kept === undefined) return [`${subject} is gone.`];
    return facts.filter((fact) => !kept.includes(fact)).map((fact) => `${subject} has lost or changed: ${fact}`);
  });
}

/** In a fixed order and without repeats, so that a snapshot changes only with its facts. */
export const tidy = (facts: Facts): Facts =>
  Object.fromEntries(
    Object.keys(facts)
      .sort()
      .map((subject) => [subject, [...new Set(facts[subject])].sort()]),
  );
