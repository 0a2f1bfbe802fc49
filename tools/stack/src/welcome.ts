import { join } from 'node:path';
import { apiClient } from './samples/api-client.ts';
import { SAMPLE_TENANT } from './samples/create-samples.ts';
import type { Stack } from './stack.ts';

/** A request that has just been seen to work: the sample catalogue where there is one, or else the list of tenants. */
async function curlLine({ url, operatorToken }: Stack, signal: AbortSignal): Promise<string> {
  const curl = (token: string, path: string) => `curl -H 'Authorization: Bearer ${token}' ${url}${path}`;
  try {
    const token = await apiClient(url, operatorToken, signal).tenantToken(SAMPLE_TENANT);
    await apiClient(url, token, signal).get('/inventory/admin/items');
    return curl(token, '/inventory/admin/items');
  } catch {
    return curl(operatorToken, '/control/tenants');
  }
}

export async function welcome(stack: Stack, signal: AbortSignal): Promise<string> {
  const { url, operatorToken, dataDir } = stack;
  const services = Object.keys(stack.info().services).filter((name) => name !== 'gateway');
  const rows: [string, string][] = [
    ['API', url],
    ...services.map((name): [string, string] => [name, `${url}/${name}/docs`]),
    ['Logs', join(dataDir, 'logs')],
    ['Tokens, ports', join(dataDir, 'stack.json')],
    ['Console', `${url}/console#token=${operatorToken}`],
  ];
  const width = Math.max(...rows.map(([label]) => label.length));
  const table = rows.map(([label, value]) => `  ${label.padEnd(width)}  ${value}`).join('\n');
  const curl = await curlLine(stack, AbortSignal.any([signal, AbortSignal.timeout(5000)]));
  return `\nLeasehold is running. Ctrl-C stops it.\n\n${table}\n\nTry it:\n\n${curl}\n`;
}
