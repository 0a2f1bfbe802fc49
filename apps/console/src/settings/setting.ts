import { useList } from '../api/control.ts';
import { read } from '../api/read.ts';
import type { Schema } from './schema.ts';

/** Whom a value is for. With nothing named, it is for all. */
export interface Layer {
  service: string | null;
  profile: string | null;
  /** A control of the first release sends none. */
  plan?: string | null;
  tenant: string | null;
}

export interface SettingVersion extends Layer {
  version: number;
  value: unknown;
  /** The life of the tenant that it was set for. */
  life?: string | null;
  removed: boolean;
  changedBy: string;
  changedAt: string;
}

export interface Setting {
  name: string;
  description: string;
  schema: Schema;
  default: unknown;
  services: string[];
  values: SettingVersion[];
}

export const useSettings = () => useList<Setting>('/control/settings');

/** A setting as it is now, past any cache. */
export async function readSetting(known: Setting): Promise<Setting> {
  const { items } = await read<{ items: Setting[] }>('/control/settings');
  return items.find(({ name }) => name === known.name) ?? known;
}

export const layerOf = ({ service, profile, plan, tenant }: Layer) => ({ service, profile, plan, tenant });

export function describeLayer(layer: Layer): string {
  const named = Object.entries(layerOf(layer)).filter(([, name]) => name);
  return named.map((part) => part.join(' ')).join(', ') || 'everyone';
}

/** The value that is set for exactly this layer. */
export const valueIn = ({ values }: Setting, layer: Layer) =>
  values.find((value) => describeLayer(value) === describeLayer(layer));
