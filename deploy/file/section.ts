import { InputError } from "../../src/sdk/errors/errors";
import { listed, quoted } from "../../src/sdk/text";
import type { Problem } from "./problems";
import { type Entry, keyId, type Tree } from "./tree";

/** How to read one kind of value. */
export interface Reader<T> {
  /** Throws an `InputError` for text that it refuses. */
  parse(text: string): T;
  example: string;
  /** Stands in for a refused value, so that reading can go on and find the other problems. */
  standIn: T;
}

/** Whether two keys differ by one slip of the hand: up to two letters in one place. */
function isNear(a: string, b: string): boolean {
  let start = 0;
  let end = 0;
  const shorter = Math.min(a.length, b.length);
  while (start < shorter && a[start] === b[start]) start++;
  while (end < shorter - start && a.at(-1 - end) === b.at(-1 - end)) end++;
  return Math.max(a.length, b.length) - start - end <= 2 && shorter > 2;
}

/** One map of the file. It records problems instead of throwing, so that a file's problems are all listed at once. */
export class Section {
  private readonly entries = new Map<string, Entry>();
  private readonly known = new Map<string, string>();
  private readonly failed = new Set<string>();
  private readonly children: Section[] = [];
  private lenient = false;

  /** @param tree Undefined for a section that is missing or was refused. It then reports nothing more. */
  constructor(
    private readonly problems: Problem[],
    readonly path: string,
    private readonly line: number,
    private readonly tree?: Tree,
    private readonly idOf = keyId,
  ) {
    for (const entry of tree?.type === "map" ? tree.entries : []) {
      const earlier = this.entries.get(idOf(entry.key));
      if (earlier === undefined) this.entries.set(idOf(entry.key), entry);
      else this.report(entry.key, entry.line, `This key is on line ${earlier.line} already.`, "Keep one of the two.");
    }
  }

  /** Whether the key is there with a value. */
  has(key: string): boolean {
    return this.find(key) !== undefined;
  }

  required<T>(key: string, reader: Reader<T>): T {
    if (!this.has(key)) this.missing(key, `${key}: ${reader.example}`);
    return this.optional(key, reader) ?? reader.standIn;
  }

  optional<T>(key: string, reader: Reader<T>): T | undefined {
    const value = this.find(key)?.value;
    if (value === undefined && this.entries.has(this.idOf(key)) && !this.failed.has(key)) {
      this.refuse(key, "This key has no value.", `Give it one like ${reader.example}, or remove it.`);
    }
    return value && this.parse(key, value, reader);
  }

  /** A list, or one value for a list of one. It is empty when the key is missing. */
  list<T>(key: string, reader: Reader<T>): T[] {
    const value = this.find(key)?.value;
    const items = value === undefined ? [] : value.type === "list" ? value.items : [value];
    const values = items.map((item) => this.parse(key, item, reader));
    this.check(new Set(values).size === values.length, [key], "An item is in the list twice.", "Keep one of the two.");
    return values;
  }

  /** A map of settings. With `optional`, a missing one reads as empty. */
  section(key: string, { optional = false, idOf = keyId } = {}): Section {
    const entry = this.find(key);
    if (entry === undefined && !optional) this.missing(key, `${key}: with its settings indented below`);
    if (entry && entry.value.type !== "map")
      this.refuse(key, "Settings belong here.", "Write them on the lines below, indented, as key: value.");
    const child = new Section(
      this.problems,
      this.pathTo(key),
      entry?.line ?? this.line,
      entry?.value.type === "map" ? entry.value : undefined,
      idOf,
    );
    this.children.push(child);
    return child;
  }

  /** A map whose keys the user chooses, such as tokens or accounts. `read` gets each key as read and as typed. */
  each<Name, T>(key: string, names: Reader<Name>, read: (name: Name, within: Section, typed: string) => T): T[] {
    const within = this.section(key, { optional: true, idOf: (name) => name.toLowerCase() });
    const seen = new Set<Name>();
    return [...within.entries.values()].map(({ key: typed, line }) => {
      const name = within.parse(typed, { type: "text", text: typed, line, size: 1 }, names);
      within.check(!seen.has(name), [typed], "Another key here means the same.", "Keep one of the two.");
      seen.add(name);
      within.find(typed);
      return read(name, within, typed);
    });
  }

  /** Refuses the first of `keys` unless `holds`. Silent if one of them was refused already, as it has a stand-in. */
  check(holds: boolean, keys: readonly [string, ...string[]], cause: string, fix: string): void {
    if (!holds && keys.every((key) => !this.failed.has(key))) this.refuse(keys[0], cause, fix);
  }

  refuse(key: string, cause: string, fix: string, line = this.entries.get(this.idOf(key))?.line ?? this.line): void {
    this.failed.add(key);
    if (this.tree !== undefined) this.report(key, line, cause, fix);
  }

  wasRefused(key: string): boolean {
    return this.failed.has(key) || this.tree === undefined;
  }

  /** For a section whose other keys cannot be judged, such as a market of an unknown type. */
  ignoreRest(): void {
    this.lenient = true;
  }

  /** Refuses every key that nothing has asked for, here and below. */
  finish(): void {
    for (const child of this.children) child.finish();
    if (this.lenient) return;
    for (const [id, { key, line }] of this.entries) {
      if (this.known.has(id)) continue;
      const meant = [...this.known].find(([knownId]) => !this.entries.has(knownId) && isNear(id, knownId));
      const fix = meant ? `Did you mean ${meant[1]}?` : `The keys here are ${listed([...this.known.values()], "and")}.`;
      this.report(key, line, `${quoted(key)} is not a setting here.`, fix);
    }
  }

  private find(key: string): Entry | undefined {
    this.known.set(this.idOf(key), key);
    const entry = this.entries.get(this.idOf(key));
    return entry?.value.type === "text" && entry.value.text === "" ? undefined : entry;
  }

  private parse<T>(key: string, value: Tree, reader: Reader<T>): T {
    try {
      if (value.type !== "text")
        throw new InputError(`One value belongs here, not a ${value.type}.`, `Write one like ${reader.example}.`);
      return reader.parse(value.text);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.refuse(key, error.problem, error.fix, value.line);
      return reader.standIn;
    }
  }

  private missing(key: string, example: string): void {
    this.refuse(
      key,
      this.entries.has(this.idOf(key)) ? "This key has no value." : "This setting is missing.",
      `Write "${example}".`,
    );
  }

  private pathTo(key: string): string {
    return this.path === "" ? key.slice(0, 70) : `${this.path}.${key.slice(0, 70)}`;
  }

  private report(key: string, line: number, cause: string, fix: string): void {
    this.problems.push({ line, key: this.pathTo(key), cause, fix });
  }
}
