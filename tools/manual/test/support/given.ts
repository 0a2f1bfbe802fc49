// What every code block of the manual may use without declaring it.
import type { ServiceContext } from 'leasehold/service';

export { default as Fastify } from 'fastify';
export { default as Type } from 'typebox';
export { expect, it, test } from 'vitest';

export declare const app: ServiceContext['app'];
export declare const router: ServiceContext['router'];
export declare const tenancy: ServiceContext['tenancy'];
export declare const db: ServiceContext['db'];
export declare const messaging: ServiceContext['messaging'];
export declare const outbox: ServiceContext['outbox'];
export declare const events: ServiceContext['events'];
export declare const store: ServiceContext['events'];
export declare const sagas: ServiceContext['sagas'];
