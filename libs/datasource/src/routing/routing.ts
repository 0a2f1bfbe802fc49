import type { Logger } from 'leasehold/core';
import type { Target } from '../database/target.ts';
import type { EngineName } from '../engine/engine.ts';
import type { Route } from '../source/route.ts';

/** What databases and transactions need of their router. */
export interface Routing {
  readonly logger: Logger;
  route(target: Target): Route;
  engineOf(target: Target): EngineName;
}
