import { testKafka, testPostgres } from 'leasehold/testing';
import { afterAll, beforeAll, expect } from 'vitest';
import { startStack, type Stack, type StackOptions } from '#stack';
import { api } from './api.ts';

/** Runs every service as a process of its own, on the run's PostgreSQL and Kafka, for the tests of one file. */
export function usePlatform(options: StackOptions | (() => StackOptions | Promise<StackOptions>) = {}) {
  let stack: Stack;

  beforeAll(async () => {
    const [{ adminUrl }, { brokers }] = await Promise.all([testPostgres(), testKafka()]);
    const chosen = typeof options === 'function' ? await options() : options;
    stack = await startStack({ postgresUrl: adminUrl, kafka: brokers, ...chosen });
  });
  afterAll(() => stack?.stop());

  return {
    get stack() {
      return stack;
    },
    get operator() {
      return api(stack.url, stack.operatorToken);
    },
    /** A service's home database, as the superuser. */
    adminUrlOf(service: string) {
      const { pathname } = new URL(stack.info().services[service].databaseUrl);
      return Object.assign(new URL(stack.adminUrl), { pathname }).href;
    },
    async signIn(tenant: string, subject = 'ada', roles = ['admin']) {
      const { token } = await this.operator.post(`/control/tenants/${tenant}/tokens`, { subject, roles });
      return api(stack.url, token);
    },
    /** Waits until the tenant is active, and returns its admin's client. */
    async createTenant(id: string, isolation: string) {
      await this.operator.post('/control/tenants', { id, isolation });
      expect(await this.operator.settled(`/control/tenants/${id}`, 'provisioning')).toMatchObject({ status: 'active' });
      return this.signIn(id);
    },
    /** The tenant, once it is no longer moving. */
    afterMove(id: string) {
      return this.operator.settled(`/control/tenants/${id}`, 'moving');
    },
    placementsOf(id: string) {
      return Promise.all(
        ['inventory', 'billing', 'rentals'].map((name) => this.operator.get(`/${name}/ops/tenants/${id}`)),
      );
    },
  };
}
