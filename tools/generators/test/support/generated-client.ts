// Compiled beside the `api.d.ts` that openapi-typescript writes for a generated context, and run against that context.
import createClient, { type Client } from 'openapi-fetch';
import type { paths } from './api.d.ts';

/** Compiles only if the value has just that type. An assignment would also take `never` and `any`. */
const typed =
  <Wanted>() =>
  <Given>(value: Given, ..._same: Same<Given, Wanted> extends true ? [] : [never]) =>
    value;
type Same<A, B> = (<T>() => T extends A ? 1 : 0) extends <T>() => T extends B ? 1 : 0 ? true : false;

export async function drive(baseUrl: string, token: string) {
  const api = createClient<paths>({ baseUrl, headers: { authorization: `Bearer ${token}` } });
  const body = { title: 'Boiler', price: '9.50' };

  const started = await api.POST('/plan-visit', { body });
  const id = typed<string>()(started.data!.id);
  const refused = await api.POST('/plan-visit', { body: { ...body, dueOn: 'soon' } });
  async function progress() {
    const { data } = await api.GET('/plan-visit/{id}', { params: { path: { id } } });
    return { status: typed<string>()(data!.status), reason: typed<string | undefined>()(data!.reason) };
  }

  const opened = await api.POST('/jobs', { body });
  const { data: job } = await api.POST('/jobs/{id}/close', { params: { path: { id: opened.data!.id } } });
  return {
    progress,
    refusal: typed<string>()(refused.error!.code),
    job: [typed<'open' | 'closed'>()(job!.status), typed<string>()(job!.details.price)],
  };
}

export function mistakes(api: Client<paths>) {
  // @ts-expect-error Money is a string.
  void api.POST('/plan-visit', { body: { title: 'Boiler', price: 9.5 } });
  // @ts-expect-error The title is required.
  void api.POST('/plan-visit', { body: { price: '9.50' } });
  // @ts-expect-error The id is required.
  void api.GET('/plan-visit/{id}', { params: { path: {} } });
  // @ts-expect-error The check of types can fail.
  typed<string>()(undefined as never);
}
