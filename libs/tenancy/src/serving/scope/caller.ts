import { deepFreeze, isPlainObject, isUsableText, memoize } from '#core-internal';
import { tenancyError } from '../../errors.ts';

/** Whom row rules are applied to. The `principal` of `leasehold/http` fits. */
export interface Caller {
  /** What rules know as `caller.subject`. */
  readonly subject: string;
  /** The caller reaches a row if the rule of any of these does. */
  readonly roles: readonly string[];
  /** Texts, numbers, booleans, or lists of these. Any other value, and the empty text, counts as missing. */
  readonly attributes?: Readonly<Record<string, unknown>>;
}

export const CALLER_SETTING = 'leasehold.caller';
/** Unlike an empty setting, which is that of a process that knows no rules. */
const NO_CALLER = 'null';
/** Put before the setting, it lifts the rules. Taking it off again restores the caller. */
export const LIFTED = '!';

/**
 * JSON takes a tab for white space, and escapes any other. One follows the roles if no list is empty and no name or
 * value needs an escape. SQL can then cut a list out of the setting's text, which is quicker than to parse it.
 */
export const PLAIN_MARK = '\t';

const MAX_CALLER_BYTES = 65_536;

const isScalar = (value: unknown) => isUsableText(value) || Number.isFinite(value) || typeof value === 'boolean';

const checked = new WeakMap<Caller, Caller>();

/** A frozen copy with nothing but what rules read. A principal has its token's claims too. */
export function plainCaller(given: Caller): Caller {
  const known = checked.get(given);
  if (known) return known;
  const { subject, roles, attributes = {} } = given ?? ({} as Partial<Caller>);
  if (!isUsableText(subject) || !Array.isArray(roles) || !roles.every((role) => isUsableText(role))) {
    throw tenancyError('caller-invalid', 'A caller needs a subject, as a text, and roles, as a list of names.');
  }
  if (!isPlainObject(attributes)) throw tenancyError('caller-invalid', "A caller's attributes must be an object.");
  const usable = Object.entries(attributes).flatMap(([name, value]): [string, unknown][] => {
    if (!isUsableText(name)) return [];
    return Array.isArray(value) ? [[name, value.filter(isScalar)]] : isScalar(value) ? [[name, value]] : [];
  });
  const caller: Caller = deepFreeze({
    subject,
    roles: [...new Set(roles)].sort(),
    attributes: Object.fromEntries(usable.sort(([left], [right]) => (left < right ? -1 : 1))),
  });
  if (Buffer.byteLength(encode(caller)) > MAX_CALLER_BYTES) {
    const message = `A caller may take ${MAX_CALLER_BYTES} bytes. Keep long lists in a membership table.`;
    throw tenancyError('caller-invalid', message);
  }
  checked.set(caller, caller);
  if ([given, roles, given.attributes].every((part) => Object.isFrozen(part))) checked.set(given, caller);
  return caller;
}

/** The key of an attribute in the setting, beside `subject` and `roles`. */
export const attributeKey = (name: string) => `@${name}`;

/** Every value is the text of an array, which SQL reads with one cast. */
const encoded = memoize(({ subject, roles, attributes = {} }: Caller) => {
  const list = (value: unknown) =>
    `{${[value]
      .flat()
      .map((member) => `"${String(member).replaceAll(/["\\]/g, '\\$&')}"`)
      .join()}}`;
  const own = Object.entries(attributes).map(([name, value]) => [attributeKey(name), list(value)] as const);
  const head = { subject: list(subject), roles: list(roles) };
  const text = JSON.stringify({ ...head, ...Object.fromEntries(own) });
  const isPlain = !/\\[^"]|"\{\}"/.test(text) && !Object.keys(attributes).join().includes('"');
  const end = JSON.stringify(head).length - 1;
  return { text: isPlain ? text.slice(0, end) + PLAIN_MARK + text.slice(end) : text };
});

const encode = (caller: Caller) => encoded(caller).text;

/** What the database is told of a scope's caller. */
export function callerSetting({ caller, outsideRules }: { caller?: Caller; outsideRules?: boolean }): string {
  return outsideRules ? LIFTED + NO_CALLER : caller ? encode(caller) : NO_CALLER;
}
