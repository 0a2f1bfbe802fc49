import type { Command } from 'commander';
import { createKeyring, generateKey, type Keyring } from 'leasehold/core';
import { cliError } from '../errors.ts';
import { readInput } from '../read-input.ts';

export function addSecretCommands(program: Command): void {
  const secret = program
    .command('secret')
    .description('make keys and ENC(...) values; the keys are read from LEASEHOLD_SECRET_KEYS, newest first');

  secret
    .command('key')
    .description('print a new random key')
    .action(() => console.log(generateKey()));

  secret
    .command('encrypt')
    .description('encrypt standard input, so that the secret stays out of the shell history')
    .action(async () => {
      const ring = keyring();
      const value = (await readInput('the secret')).replace(/\r?\n$/, '');
      if (value === '') throw cliError('cli-usage', 'Standard input is empty. Pipe the secret in.');
      console.log(ring.encrypt(value));
    });

  secret
    .command('rotate')
    .description('copy standard input to standard output, with every ENC(...) value encrypted by the newest key')
    .action(async () => {
      const ring = keyring();
      const input = await readInput('the text');
      process.stdout.write(input.replace(/ENC\([0-9a-f]{8}:[^()]*\)/g, (value) => ring.encrypt(ring.decrypt(value))));
    });
}

function keyring(): Keyring {
  const keys = process.env.LEASEHOLD_SECRET_KEYS;
  if (keys?.trim()) return createKeyring(keys);
  throw cliError('cli-usage', 'Set LEASEHOLD_SECRET_KEYS. `leasehold secret key` makes a key.');
}
