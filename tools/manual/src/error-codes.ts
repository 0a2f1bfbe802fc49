import { globSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { ErrorFactory, ErrorKind } from 'leasehold/core';
import { DERIVED, escaped, table } from './markdown.ts';

export interface DeclaredCode extends ErrorKind {
  code: string;
  /** Such as `libs/crud`. */
  project: string;
}

/** Leasehold itself, without the example or a user's contexts. */
export const OWN_SOURCES = ['libs/!(*contracts)/src', 'apps/{control,gateway}/src', 'tools/{cli,stack}/src'];

export async function declaredCodes(): Promise<DeclaredCode[]> {
  const codes: DeclaredCode[] = [];
  for (const file of OWN_SOURCES.flatMap((folder) => globSync(`${folder}/errors.ts`).sort())) {
    const exported = (await import(pathToFileURL(file).href)) as Record<string, Partial<ErrorFactory<string>>>;
    const kinds = Object.values(exported).flatMap((value) => Object.entries(value.kinds ?? {}));
    kinds.sort(([left], [right]) => (left < right ? -1 : 1));
    codes.push(...kinds.map(([code, kind]) => ({ ...kind, code, project: file.replace('/src/errors.ts', '') })));
  }
  return codes;
}

export async function errorCodesPage(): Promise<string> {
  const sections = [...Map.groupBy(await declaredCodes(), ({ project }) => project)].map(([project, codes]) => {
    const rows = codes.map(({ code, status = 500, transient, meaning }) => [
      `\`${code}\``,
      `${status}${transient ? ', transient' : ''}`,
      escaped(meaning),
    ]);
    const title = project.replace('libs/', 'leasehold/').replace(/^(apps|tools)\//, '');
    return `## ${title}\n\n${table(['Code', 'Status', 'Meaning'], rows)}`;
  });
  return `# Error codes

${DERIVED}

A code is stable: match on it, and not on the message. In code it is \`error.code\` of a \`LeaseholdError\`, and
\`hasCode(error, code)\` looks through causes too. Over HTTP it is the \`code\` of a [problem](http.md#problems), with the
status given here. After a transient error the same work may succeed later. Declare codes of your own with \`defineErrors\`.

${sections.join('\n\n')}
`;
}
