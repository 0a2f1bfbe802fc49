import { pathToFileURL } from 'node:url';
import { Help, type Command } from 'commander';
import { DERIVED, escaped, table } from './markdown.ts';

const help = new Help();

const leaves = (command: Command): Command[] =>
  command.commands.length > 0 ? command.commands.flatMap(leaves) : [command];

const sentence = (text: string) => escaped(text.replace(/^[a-z]/, (first) => first.toUpperCase()).replace(/\.?$/, '.'));

function describe(command: Command): string {
  const parts = [
    ...command.registeredArguments
      .filter(({ description }) => description)
      .map((argument) => [`\`${argument.name()}\``, sentence(help.argumentDescription(argument))]),
    ...command.options.map((option) => [
      `\`${option.flags}\``,
      (option.mandatory ? 'Required. ' : '') + sentence(help.optionDescription(option)),
    ]),
  ];
  const usage = help.commandUsage(command).replace(' [options]', '');
  return `### \`${usage}\`\n\n${sentence(command.description())}\n\n${parts.length > 0 ? table(['Option', 'Meaning'], parts) : ''}`;
}

export async function cliPage(): Promise<string> {
  const module = pathToFileURL('tools/cli/src/create-program.ts').href;
  const { commands } = ((await import(module)) as { createProgram(): Command }).createProgram();
  const overview = commands.map((command) => [
    `[${command.name()}](#${command.name()})`,
    sentence(command.description()),
  ]);
  return `# Command line

${DERIVED}

In a checkout, run \`npm run -s leasehold -- <command>\`; where the package is installed, \`npx leasehold <command>\`. The exit
code is 0 when done, 1 on a failure and 2 for wrong usage. A failure prints its [code](errors.md) and its message.

A command with \`--url\` talks to a running platform: the local stack, or the one in \`LEASEHOLD_URL\` and \`LEASEHOLD_TOKEN\`.
One with \`--service\` opens that service's databases, and needs [its variables](configuration.md).

${table(['Command', 'Purpose'], overview)}

${commands.map((command) => `## ${command.name()}\n\n${leaves(command).map(describe).join('\n\n')}`).join('\n\n')}
`;
}
