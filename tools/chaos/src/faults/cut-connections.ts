import { readFile, rm, writeFile } from 'node:fs/promises';
import type { ServiceInstance } from '#stack';
import { persist } from '../persist.ts';
import { sendSignal } from './send-signal.ts';

export interface CutOrder {
  /** `host:port` of the servers whose connections are cut. */
  addresses: string[];
  /** How long answers are lost before the cut. */
  deafMs: number;
}

/** The variables that load the cutter into a process. It takes its orders from `folder`. */
export function cutterEnvironment(folder: string) {
  const cutter = new URL('connection-cutter.ts', import.meta.url).href;
  return { CHAOS_FOLDER: folder, NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} --import=${cutter}` };
}

/** Resolves to the number of connections that were cut. */
export async function cutConnections(
  instance: Pick<ServiceInstance, 'pid'>,
  order: CutOrder,
  { folder, signal }: { folder: string; signal: AbortSignal },
): Promise<number> {
  const file = `${folder}/cut-${instance.pid}`;
  await writeFile(file, JSON.stringify(order));
  const pid = sendSignal(() => instance.pid, 'SIGUSR2');
  const report = await persist('the report of a cut', signal, async () =>
    instance.pid === pid ? readFile(`${file}.done`, 'utf8') : undefined,
  );
  if (report === undefined) throw new Error('The process ended when its connections were cut.');
  await rm(`${file}.done`);
  return Number(report);
}
