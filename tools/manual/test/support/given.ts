// What every code block of the manual, and every example in a doc comment, may use without declaring it.
import type { Keyring } from 'leasehold/core';
import { defineEvent } from 'leasehold/messaging';
import type { ServiceContext } from 'leasehold/service';
import { p, tenantEntity, type MigrationList, type TenancyOptions } from 'leasehold/tenancy';
import Type from 'typebox';

export { default as Fastify } from 'fastify';
export { default as Type } from 'typebox';
export { expect, it, test } from 'vitest';

export const Item = tenantEntity({
  name: 'Item',
  properties: { sku: p.text(), stock: p.integer() },
  unique: [['sku']],
});
export const ItemListed = defineEvent({
  context: 'inventory',
  name: 'item-listed',
  version: 1,
  schema: Type.Object({ sku: Type.String() }),
});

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
export declare const schedules: ServiceContext['schedules'];
export declare const clients: ServiceContext['clients'];
export declare const sagas: ServiceContext['sagas'];
