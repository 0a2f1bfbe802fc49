import { cp, mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { startStack } from '#stack';
import { messageOf } from 'leasehold/core';
import type { Isolation } from 'leasehold/tenancy';
import { findViolations, type Violation } from './checks/find-violations.ts';
import { foldBookings } from './checks/fold-bookings.ts';
import { cutterEnvironment } from './faults/cut-connections.ts';
import { tenantAt, type Scene } from './faults/fault.ts';
import { planFaults, type KindName } from './faults/plan-faults.ts';
import { redeliver } from './faults/redeliver.ts';
import { SAFEGUARDS, takeOut, type Safeguard } from './faults/take-out.ts';
import { SERVICES, stopFlushing } from './inspection/databases.ts';
import type { Evidence } from './inspection/evidence.ts';
import { gatherEvidence } from './inspection/gather-evidence.ts';
import { settle } from './inspection/settle.ts';
import { persist } from './persist.ts';
import { Random } from './random.ts';
import { runStorm } from './storm.ts';
import { Api } from './workload/api.ts';
import { requireApprovals } from './workload/approvals.ts';
import { appsWithBeats, stopBeats } from './workload/beats.ts';
import { Customers } from './workload/customers.ts';
import { openShop } from './workload/open-shop.ts';
import { planOrders } from './workload/plan-orders.ts';
import { startWebhookReceiver } from './workload/webhook-receiver.ts';

export interface RunOptions {
  bookings: number;
  faults: number;
  kinds: readonly KindName[];
  tenants: readonly Isolation[];
  stepMs: number;
  /** Whether PostgreSQL waits for the disk. No fault here could tell, but it stretches every commit and copy. */
  flushes: boolean;
  /** Taken out before the first booking. */
  without?: Safeguard;
  /** After a clean run, takes out each safeguard in turn and requires the checks to notice. */
  provesChecks: boolean;
  /** For files that last as long as the command. */
  folder: string;
  /** Where a seed with violations leaves its logs and evidence. */
  output: string;
  /** How long the stack gets, after a fault is over, to get over the next, or to answer everything and settle. */
  patienceMs: number;
  interrupted: AbortSignal;
  log: (line: string) => void;
}

export interface SeedResult {
  seed: number;
  /** How many bookings ended in each status, or were rejected for each reason. */
  outcomes: Record<string, number>;
  /** How many there were of each kind. */
  faults: Record<string, number>;
  /** Why clients had to send requests again, and how often. */
  setbacks: Record<string, number>;
  settleSeconds: number;
  seconds: number;
  violations: Violation[];
  /** What the checks reported once a safeguard had been taken out. */
  proofs: string[];
  keptIn?: string;
}

const SETUP_LIMIT_MS = 180_000;

/** One run, on a stack of its own. */
export async function runSeed(seed: number, options: RunOptions): Promise<SeedResult> {
  const { folder, interrupted, log } = options;
  const startedAt = performance.now();
  const result: SeedResult = {
    ...{ seed, outcomes: {}, faults: {}, setbacks: {} },
    ...{ settleSeconds: 0, seconds: 0, violations: [], proofs: [] },
  };
  const stack = await startStack({
    instances: Object.fromEntries(SERVICES.map((name) => [name, 2])),
    appsDir: await appsWithBeats(folder),
    kafkaBrokers: 3,
    env: cutterEnvironment(folder),
    signal: interrupted,
    onProgress(line) {
      // The stack speaks so only of a process that nobody told to end.
      if (line.endsWith('starting it again')) result.violations.push({ check: 'recovery', message: line });
      if (!line.includes(' is ready on ')) log(line);
    },
  });
  const record: Record<string, unknown> = {};
  try {
    await play({ stack, folder }, options, result, record);
  } catch (error) {
    result.violations.push({ check: 'recovery', message: messageOf(error) });
  } finally {
    if (result.violations.length > 0 && !interrupted.aborted) {
      result.keptIn = await keep(join(options.output, `seed-${seed}`), stack.dataDir, { ...result, ...record });
    }
    // Nothing is left to drain, and a clean stop of every service would only take time.
    const services = Object.entries(stack.info().services);
    await Promise.all(
      services.flatMap(([name, { instances }]) => instances.map((_, at) => stack.service(name, at).kill())),
    );
    await stack.stop();
  }
  return { ...result, seconds: (performance.now() - startedAt) / 1000 };
}

async function play(
  { stack, folder }: Pick<Scene, 'stack' | 'folder'>,
  options: RunOptions,
  result: SeedResult,
  record: Record<string, unknown>,
): Promise<void> {
  const { tenants, stepMs, log } = options;
  const note = (check: Violation['check'], messages: readonly string[]) =>
    result.violations.push(...messages.map((message) => ({ check, message })));
  await using cleanUp = new AsyncDisposableStack();
  /** Each phase has a time limit of its own, so that a stack which never settles is still inspected. */
  function phase(limitMs: number) {
    const limit = timeLimit(limitMs, cleanUp);
    const signal = AbortSignal.any([options.interrupted, limit.signal]);
    const api = cleanUp.adopt(new Api(stack.url, signal), (opened) => opened.close());
    return { api, signal, extend: limit.extend };
  }

  if (!options.flushes) await stopFlushing(stack);
  log(`Opening ${tenants.length} tenants`);
  const setup = phase(SETUP_LIMIT_MS);
  await persist('requiring approvals', setup.signal, () => requireApprovals(setup.api, stack.operatorToken));
  const shops = await Promise.all(
    tenants.map((isolation, index) =>
      openShop(setup.api, stack.operatorToken, { tenant: tenantAt(index), isolation }, setup.signal),
    ),
  );
  const receiver = cleanUp.adopt(await startWebhookReceiver(), (started) => started.close());
  await Promise.all(shops.map((shop) => receiver.register(setup.api, shop)));
  record.ledger = shops;
  if (options.without) await takeOut(stack, options.without);

  const faults = planFaults(result.seed, options.faults, options.kinds, shops.length);
  const orders = planOrders(new Random(result.seed, 'orders'), options.bookings, shops.length);
  const { api, signal, extend } = phase(options.patienceMs);
  const customers = new Customers(api, shops, signal);
  const scene: Scene = { stack, folder, api, shops, customers, receiver, signal, note, log, without: options.without };
  note('recovery', await runStorm({ faults, orders, stepMs, onRepaired: extend }, scene));
  result.faults = countBy(faults, ({ kind }) => kind);

  log('Letting things settle');
  const repairedAt = performance.now();
  await customers.finish();
  note('answers', customers.complaints);
  note('recovery', await stopBeats(scene));
  note('recovery', await settle(stack, scene.signal));
  result.settleSeconds = (performance.now() - repairedAt) / 1000;
  result.setbacks = Object.fromEntries(scene.api.setbacks);
  options.interrupted.throwIfAborted();

  log('Checking');
  const inspection = { ...scene, ...phase(options.patienceMs) };
  const evidence = (record.evidence = await gatherEvidence(stack, inspection.api, shops));
  result.violations = result.violations.concat(findViolations(shops, evidence));
  result.outcomes = countOutcomes(evidence);
  if (!options.provesChecks || result.violations.length > 0) return;

  for (const safeguard of ['inbox', 'fence'] as const) {
    log(`Taking out the ${safeguard}, and delivering old messages again`);
    await takeOut(stack, safeguard);
    await redeliver(inspection, 0.5);
    note('recovery', await settle(stack, inspection.signal));
    const { missedBy } = SAFEGUARDS[safeguard];
    const found = findViolations(shops, await gatherEvidence(stack, inspection.api, shops));
    const proof = found.find(({ check }) => check === missedBy);
    if (proof) result.proofs.push(`Without the ${safeguard}, the check "${missedBy}" fails: ${proof.message}`);
    else note(missedBy, [`This check still passes without the ${safeguard}, so its passing proves nothing.`]);
  }
}

/** `AbortSignal.timeout` would be collected, and never fire, while only `AbortSignal.any` refers to it. */
function timeLimit(milliseconds: number, cleanUp: AsyncDisposableStack) {
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), milliseconds);
  cleanUp.defer(() => {
    clearTimeout(timer);
    limit.abort();
  });
  return { signal: limit.signal, extend: () => void timer.refresh() };
}

function countOutcomes({ shops }: Evidence): Record<string, number> {
  const bookings = Object.values(shops).flatMap(({ bookingEvents }) => foldBookings(bookingEvents));
  return countBy(bookings, ({ status, reason }) => reason ?? status);
}

function countBy<T>(items: readonly T[], nameOf: (item: T) => string): Record<string, number> {
  return Object.fromEntries([...Map.groupBy(items, nameOf)].map(([name, group]) => [name, group.length]));
}

async function keep(folder: string, dataDir: string, record: object): Promise<string> {
  await rm(folder, { recursive: true, force: true });
  await mkdir(folder, { recursive: true });
  await cp(join(dataDir, 'logs'), folder, { recursive: true });
  const withoutTokens = (name: string, value: unknown) => (name === 'token' ? undefined : value);
  await writeFile(join(folder, 'run.json'), JSON.stringify(record, withoutTokens, 1));
  return folder;
}
