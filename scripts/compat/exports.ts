// Flattens a module's exported types to one fact for each member, parameter and result.
import ts from "typescript";
import type { Facts } from "./facts";

/** Generic types whose argument is what the caller passes in. */
const TAKE_THEIR_ARGUMENT = ["BoundAction"];
const MAX_DEPTH = 8;

interface Place {
  path: string;
  /** Whether the caller supplies the value, so that a new required member breaks it. */
  given: boolean;
  /** The types on the way here. */
  above: readonly ts.Type[];
}

const isFrom = ({ declarations = [] }: ts.Symbol, folder: string): boolean =>
  declarations.some((each) => each.getSourceFile().fileName.includes(`/${folder}/`));
const isForeign = (symbol: ts.Symbol): boolean => isFrom(symbol, "node_modules");
const isHidden = ({ valueDeclaration }: ts.Symbol): boolean =>
  valueDeclaration !== undefined &&
  (ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.NonPublicAccessibilityModifier) !== 0;
const isOptional = ({ flags }: ts.Symbol): boolean => (flags & ts.SymbolFlags.Optional) !== 0;
const isNothing = ({ flags }: ts.Type): boolean => (flags & (ts.TypeFlags.Undefined | ts.TypeFlags.Null)) !== 0;

class Describer {
  constructor(
    private readonly checker: ts.TypeChecker,
    /** These are described once, and only named elsewhere. */
    private readonly exported: ReadonlySet<ts.Symbol>,
  ) {}

  symbol(symbol: ts.Symbol): string[] {
    const { checker } = this;
    if (symbol.flags & ts.SymbolFlags.Module) return checker.getExportsOfModule(symbol).map(({ name }) => `.${name}`);
    const from = (path: string): Place => ({ path, given: false, above: [] });
    return [
      ...(symbol.flags & ts.SymbolFlags.Value ? this.type(checker.getTypeOfSymbol(symbol), from("value")) : []),
      ...(symbol.flags & ts.SymbolFlags.Type ? this.type(checker.getDeclaredTypeOfSymbol(symbol), from("type")) : []),
    ];
  }

  private type(type: ts.Type, place: Place): string[] {
    const { checker } = this;
    const { path, given, above } = place;
    const inner = (each: ts.Type, step: string, flip = false): string[] =>
      this.type(each, { path: path + step, given: given !== flip, above: [...above, type] });
    const symbol = type.aliasSymbol ?? type.getSymbol();
    const isReference =
      type.flags & ts.TypeFlags.Object && (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference;
    const args = isReference ? checker.getTypeArguments(type as ts.TypeReference) : [];

    if (symbol && this.exported.has(symbol) && above.length > 0) {
      const taken = TAKE_THEIR_ARGUMENT.includes(symbol.name) ? args.slice(0, 1) : [];
      return [
        `${path}: ${symbol.name}`,
        ...this.needs(type, place),
        ...taken.flatMap((each) => inner(each, "<>", true)),
      ];
    }
    // The ABIs' own snapshot covers what is generated from them.
    if (symbol && isFrom(symbol, "generated")) return [`${path}: ${symbol.name}`];
    if (type.isUnion() && !(type.flags & ts.TypeFlags.Boolean)) {
      // A result that may now be missing is a change. One more kind of value, or of argument, is an addition.
      const mark = !given && type.types.some(isNothing) ? "?" : "";
      return type.types.flatMap((each) => (isNothing(each) && !given ? [] : inner(each, mark)));
    }
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)))
      return [`${path}: ${checker.typeToString(type)}`];
    if (checker.isTupleType(type)) return args.flatMap((each, index) => inner(each, `[${index}]`));
    if (checker.isArrayType(type)) return args.flatMap((each) => inner(each, "[]"));
    if (symbol?.name === "Promise") return args.slice(0, 1).flatMap((each) => inner(each, ".then"));
    const isNamed = type.aliasSymbol === undefined && symbol !== undefined && !symbol.name.startsWith("__");
    if (isNamed && isForeign(symbol)) return [`${path}: ${symbol.name}`];
    if (above.includes(type) || above.length >= MAX_DEPTH) return [`${path}: object`];

    const calls = [
      ...type.getCallSignatures().map((signature) => ["", signature] as const),
      ...type.getConstructSignatures().map((signature) => [".new", signature] as const),
    ];
    return [
      ...this.needs(type, place),
      ...calls.flatMap(([prefix, signature]) => [
        `${path}${prefix} needs ${this.required(signature)} arguments`,
        ...signature.parameters.flatMap((each, index) =>
          inner(checker.getTypeOfSymbol(each), `${prefix}(${index})`, true),
        ),
        ...inner(signature.getReturnType(), `${prefix}()`),
      ]),
      ...checker.getIndexInfosOfType(type).flatMap((index) => inner(index.type, "[key]")),
      ...this.members(type).flatMap((member) => inner(checker.getTypeOfSymbol(member), `.${member.name}`)),
    ];
  }

  private members(type: ts.Type): ts.Symbol[] {
    const all = this.checker.getPropertiesOfType(type);
    return all.filter((each) => !isHidden(each) && !isForeign(each) && each.name !== "prototype");
  }

  private needs(type: ts.Type, { path, given }: Place): string[] {
    if (!given || type.getCallSignatures().length > 0) return [];
    const names = this.members(type).flatMap((each) => (isOptional(each) ? [] : each.name));
    return [`${path} needs ${names.sort().join(", ") || "nothing"}`];
  }

  private required({ parameters }: ts.Signature): number {
    return parameters.filter(
      ({ valueDeclaration: node }) =>
        !(node && ts.isParameter(node) && (node.dotDotDotToken || this.checker.isOptionalParameter(node))),
    ).length;
  }
}

/** @param entries The source file behind each name that programs import. */
export function exportFacts(entries: Record<string, string>): Facts {
  const program = ts.createProgram(Object.values(entries), {
    strict: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.Node16,
    esModuleInterop: true,
    types: [],
  });
  const checker = program.getTypeChecker();
  const all = Object.entries(entries).flatMap(([entry, file]) => {
    const source = program.getSourceFile(file);
    const module = source && checker.getSymbolAtLocation(source);
    if (module === undefined) throw new Error(`${file} is not a module.`);
    return checker.getExportsOfModule(module).map((symbol) => ({
      subject: `${symbol.name} of ${entry}`,
      symbol: symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
    }));
  });
  const types = all.map(({ symbol }) => symbol).filter(({ flags }) => flags & ts.SymbolFlags.Type);
  const describer = new Describer(checker, new Set(types));
  return Object.fromEntries(all.map(({ subject, symbol }) => [subject, describer.symbol(symbol)]));
}
