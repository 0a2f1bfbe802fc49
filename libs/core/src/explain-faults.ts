import type { TSchema } from 'typebox';
import type { TLocalizedValidationError as Fault } from 'typebox/error';
import { Pointer } from 'typebox/schema';
import { faultWords, ownWords, type Described } from './fault-words.ts';
import { suggest } from './suggest.ts';

/** One thing that is wrong with a value. */
export interface SchemaIssue {
  /** The keys and indexes that lead to the value; empty for the whole. */
  path: string[];
  /** Completes a sentence that begins with the path, as `is required.` does. */
  message: string;
}

/** A fault, and how far it shows the value to be from what its schema describes. */
interface Finding extends SchemaIssue {
  /** Where in the schema it arose. */
  at: string;
  /** The value is of another type, or another constant. */
  isOtherKind?: boolean;
  isConstant?: boolean;
}

const BRANCH = /\/anyOf\/\d+(?=\/|$)/;

/** Turns a validator's faults into issues for people. Of a union, only the member that the value was meant for speaks. */
export function explainFaults(schema: TSchema, faults: readonly Fault[]): SchemaIssue[] {
  const issues = explain(schema, faults, '#').map(({ path, message }) => ({ path, message }));
  return [...new Map(issues.map((issue) => [JSON.stringify(issue), issue])).values()];
}

/** A union's faults are those of each member and then its own, which is missing if the list was cut short. */
function explain(schema: TSchema, faults: readonly Fault[], within: string): Finding[] {
  const findings: Finding[] = [];
  for (let next = 0; next < faults.length; next++) {
    const fault = faults[next]!;
    const branch = BRANCH.exec(fault.schemaPath.slice(within.length));
    if (!branch) {
      findings.push(...explainOne(schema, fault));
      continue;
    }
    const union = fault.schemaPath.slice(0, within.length + branch.index);
    const first = next;
    while (faults[next]?.schemaPath.startsWith(`${union}/anyOf/`)) next++;
    findings.push(...explainUnion(schema, faults.slice(first, next), union));
  }
  return findings;
}

function explainUnion(schema: TSchema, faults: readonly Fault[], union: string): Finding[] {
  const memberOf = ({ schemaPath }: Fault) => union + BRANCH.exec(schemaPath.slice(union.length))![0];
  const members = [...Map.groupBy(faults, memberOf)].map(([at, own]) => {
    const findings = explain(schema, own, at);
    return {
      findings,
      path: findings.find((finding) => finding.at === at)?.path ?? [],
      isOtherKind: findings.some((finding) => finding.at === at && finding.isOtherKind),
      isOtherTag: findings.some(
        (finding) => finding.isConstant && finding.at.replace(/\/properties\/[^/]+$/, '') === at,
      ),
      isShallow: findings.every((finding) => finding.at === at),
    };
  });
  const meant = members
    .filter(({ isOtherKind }) => !isOtherKind)
    .sort((a, b) => Number(a.isOtherTag) - Number(b.isOtherTag) || a.findings.length - b.findings.length);
  const [best] = meant;
  if (best && !best.isShallow) {
    if (!best.isOtherTag) return best.findings;
    const tags = meant.flatMap(({ findings }) => findings.filter(({ isConstant }) => isConstant));
    const { path } = tags[0]!;
    return [{ path, at: union, message: either(tags.filter((tag) => tag.path.join() === path.join())) }];
  }

  const node = nodeAt(schema, union);
  const findings = (best ? meant.filter(({ isShallow }) => isShallow) : members).flatMap((member) => member.findings);
  const constants = node.anyOf?.every((member) => 'const' in member) && node.anyOf.map((member) => member.const);
  const message = ownWords(node) ?? (constants ? `must be one of ${constants.join(', ')}.` : either(findings));
  return [{ path: (best ?? members[0]!).path, at: union, message, isOtherKind: !best }];
}

function either(findings: readonly Finding[]): string {
  return `${[...new Set(findings.map(({ message }) => message.replace(/\.$/, '')))].join(' or ')}.`;
}

function explainOne(schema: TSchema, fault: Fault): Finding[] {
  const path = Pointer.Fragments(fault.instancePath);
  const { keyword, schemaPath: at } = fault;
  const node = nodeAt(schema, at);
  const ofKey = (key: string, message: string) => ({ path: [...path, key], at: `${at}/properties`, message });
  if (fault.keyword === 'required') return fault.params.requiredProperties.map((key) => ofKey(key, 'is required.'));
  // Each extra key has a fault of its own before this one, which may have been cut off.
  if (keyword === 'additionalProperties') return [];
  if (keyword === 'boolean' && at.endsWith('/additionalProperties')) {
    const known = Object.keys(nodeAt(schema, at.replace(/\/[^/]+$/, '')).properties ?? {});
    return [{ path, at, message: `is not known.${suggest(path.at(-1) ?? '', known)}` }];
  }
  const isConstant = keyword === 'const' || keyword === 'enum';
  return [{ path, at, message: faultWords(fault, node), isConstant, isOtherKind: isConstant || keyword === 'type' }];
}

function nodeAt(schema: TSchema, pointer: string): Described {
  return Object(Pointer.Get(schema, pointer.replace(/^#/, ''))) as Described;
}
