import type { Isolation, Tenant } from '../api/control.ts';
import { formatBytes, formatCount, formatSeconds } from '../ui/format.ts';

export type Count = 'requests' | 'errors' | 'databaseMs' | 'messages';
export type Figure = Count | 'bytes';
export type Usage = Record<Figure, number>;

export interface RankedTenant extends Usage {
  id: string;
  status: Tenant['status'];
  isolation: Isolation;
  datasource: string;
  minutes: (Record<Count, number> & { at: string })[];
}

export interface Ranking {
  from: string;
  to: string;
  items: RankedTenant[];
  total: Usage;
}

export const FIGURES: { name: Figure; title: string; format: (value: number) => string }[] = [
  { name: 'databaseMs', title: 'Database time', format: (milliseconds) => formatSeconds(milliseconds / 1000) },
  { name: 'requests', title: 'Requests', format: formatCount },
  { name: 'errors', title: 'Errors', format: formatCount },
  { name: 'messages', title: 'Messages', format: formatCount },
  { name: 'bytes', title: 'Stored', format: formatBytes },
];
