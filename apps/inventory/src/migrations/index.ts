// Written by `leasehold migration create`.
import { Migration0001Initial } from './0001-initial.ts';

export const migrations = [Migration0001Initial];
