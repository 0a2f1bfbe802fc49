// What every code block of the manual may use without declaring it.
import type { Keyring } from 'leasehold/core';
import type { ServiceContext } from 'leasehold/service';
import type { MigrationList, TenancyOptions } from 'leasehold/tenancy';

export { default as Fastify } from 'fastify';
export { default as Type } from 'typebox';
export { expect, it, test } from 'vitest';

export declare const id: string;
export declare const entities: NonNullable<TenancyOptions['entities']>;
export declare const migrations: MigrationList;
export declare const keyring: Keyring;
export declare const app: ServiceContext['app'];
export declare const router: ServiceContext['router'];
export declare const tenancy: ServiceContext['tenancy'];
export declare const db: ServiceContext['db'];
export declare const messaging: ServiceContext['messaging'];
export declare const outbox: ServiceContext['outbox'];
export declare const events: ServiceContext['events'];
export declare const store: ServiceContext['events'];
export declare const sagas: ServiceContext['sagas'];
