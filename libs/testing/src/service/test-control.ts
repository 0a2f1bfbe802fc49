import { extname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { ControlView, RunningService, ServiceDefinition, Setting } from 'leasehold/service';
import type { Isolation } from 'leasehold/tenancy';
import { backOff } from '#core-internal';
import { testingError } from '../errors.ts';

/** Whom a value is for. With nothing named, it is for all. */
interface Layer {
  /** Only for this service. */
  service?: string;
  /** Only for instances with this `LEASEHOLD_PROFILE`. */
  profile?: string;
  /** Only for the tenants on this plan. */
  plan?: string;
  /** Only for this tenant. */
  tenant?: string;
}

interface NewTenant extends Record<string, unknown> {
  /** Its id. Any other field of `POST /control/tenants` may stand beside it, such as `name` or `plan`. */
  id: string;
  /** The default is `column`. */
  isolation?: Isolation;
}

/** Control, in the test's process. Each change resolves once every running service has heard of it. */
export interface TestControl {
  /** Its address. Its routes have no `/control` before them here. */
  readonly url: string;
  /** Sends a request as an operator, or with `token`. A refusal is an answer too, with the problem as its `body`. */
  request<Body = Record<string, unknown>>(
    method: string,
    path: string,
    body?: object,
    token?: string,
  ): Promise<{ status: number; body: Body }>;
  /** Creates a tenant in every service, and waits until it is onboarded and active. */
  createTenant(tenant: NewTenant): Promise<void>;
  /** Waits until the tenant has a status, or is `deleted`. If its saga ends otherwise, it rejects with the reason. */
  untilTenant(id: string, status?: 'active' | 'suspended' | 'failed' | 'deleted'): Promise<void>;
  /** Gives a setting a value in one layer. A quota's setting is named by its text. */
  set<Value>(setting: Setting<Value> | string, value: NoInfer<Value>, layer?: Layer): Promise<void>;
  /** Takes the value of one layer away. */
  unset(setting: Setting | string, layer?: Layer): Promise<void>;
}

/** What a service has besides its public parts. */
type Following = RunningService & { control: ControlView; profiles: { refresh(): Promise<void> } };

interface Parts {
  url: string;
  operatorToken: string;
  serviceToken: string;
  running: readonly RunningService[];
}

const PATIENCE = { initial: 10, max: 100, timeout: 60_000 };

/** Control is an app, which no lib may import. It lies at the same place in a checkout and in the package's `dist`. */
export async function loadControl(): Promise<ServiceDefinition> {
  const app = join(import.meta.dirname, '..', '..', '..', '..', 'apps', 'control');
  const file = join(app, 'src', `service${extname(import.meta.filename)}`);
  return ((await import(pathToFileURL(file).href)) as { default: ServiceDefinition }).default;
}

/** A client of a running control, and the wait until it knows a service that has just started. */
export function connectControl({ url, operatorToken, serviceToken, running }: Parts) {
  async function call<Body>(method: string, path: string, body?: object, token = operatorToken) {
    const headers = { authorization: `Bearer ${token}`, ...(body && { 'content-type': 'application/json' }) };
    const response = await fetch(url + path, { method, headers, body: body && JSON.stringify(body) });
    const text = await response.text();
    return { status: response.status, body: (text ? JSON.parse(text) : undefined) as Body };
  }

  async function untilHeard(): Promise<void> {
    const state = await call<{ revision: number }>('GET', '/state?service=control', undefined, serviceToken);
    for (const { app, control, profiles, url: address } of running as Following[]) {
      const hasHeard = () => !app.server.listening || control.state.revision >= state.body.revision;
      await until(`${address} to hear from control`, hasHeard);
      await profiles.refresh();
    }
  }

  async function request<Body>(method: string, path: string, body?: object, token?: string) {
    const answer = await call<Body>(method, path, body, token);
    if (method !== 'GET' && answer.status < 400) await untilHeard();
    return answer;
  }

  async function change(method: string, path: string, body?: object): Promise<void> {
    const { status, body: problem } = await request<{ detail?: string }>(method, path, body);
    if (status >= 400) throw testingError('test-control-failed', `${method} ${path}: ${problem.detail}`);
  }

  async function untilTenant(id: string, wanted = 'active'): Promise<void> {
    await until(`"${id}" to be ${wanted}`, async () => {
      type Tenant = { status: string; sagaId: string | null; failure: string | null };
      const { status, body } = await call<Tenant>('GET', `/tenants/${encodeURIComponent(id)}`);
      if (status === 404) return wanted === 'deleted';
      if (body.sagaId !== null) return false;
      if (body.status === wanted || body.failure === null) return body.status === wanted;
      throw testingError('test-control-failed', `"${id}" is ${body.status}. ${body.failure}`);
    });
    await untilHeard();
  }

  const control: TestControl = {
    url,
    request,
    untilTenant,
    async createTenant({ isolation = 'column', ...tenant }) {
      await change('POST', '/tenants', { isolation, ...tenant });
      await untilTenant(tenant.id);
    },
    set: (setting, value, layer) => change('PUT', settingPath(setting, layer), { value }),
    unset: (setting, layer) => change('DELETE', settingPath(setting, layer)),
  };
  const untilRegistered = async (service: RunningService) => {
    await until(`${service.url} to register with control`, async () => {
      const { body } = await call<{ items: { url: string }[] }>('GET', '/instances');
      return body.items.some((instance) => instance.url === service.url);
    });
    // Its callers are to know it too.
    await untilHeard();
  };
  return { control, untilRegistered };
}

function settingPath(setting: Setting | string, layer: Layer = {}): string {
  const named = Object.entries(layer).filter((entry): entry is [string, string] => entry[1] !== undefined);
  const name = typeof setting === 'string' ? setting : setting.name;
  return `/settings/${encodeURIComponent(name)}?${new URLSearchParams(named).toString()}`;
}

async function until(what: string, isSo: () => boolean | Promise<boolean>): Promise<void> {
  for (const again = backOff(PATIENCE); !(await isSo());) {
    if (!(await again())) throw testingError('test-control-failed', `The test waited a minute for ${what}.`);
  }
}
