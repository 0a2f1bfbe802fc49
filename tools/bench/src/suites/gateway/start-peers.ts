import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findProgram, freePort, startProgram } from 'leasehold/testing';
import type { Bench } from '../../harness/bench.ts';

const REPLY_FROM = join(import.meta.dirname, '../../../../peers/reply-from/index.mjs');

/** One process, as the gateway is, that keeps its connections and logs no requests. */
const nginxConfig = (port: number, service: number) => `
  daemon off;
  master_process off;
  pid nginx.pid;
  error_log stderr;
  events {}
  http {
    access_log off;
    keepalive_requests 1000000000;
    ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`).join(' ')}
    upstream shop { server 127.0.0.1:${service}; keepalive 64; keepalive_requests 1000000000; }
    server {
      listen 127.0.0.1:${port};
      location /shop/ {
        proxy_pass http://shop/;
        proxy_http_version 1.1;
        proxy_set_header Connection "";
        proxy_set_header X-Forwarded-For $remote_addr;
      }
    }
  }`;

/** Two plain proxies, which serve the service on this port under `/shop`. Gives their ports. */
export async function startPeers(bench: Bench, service: number): Promise<{ nginx: number; replyFrom: number }> {
  const [nginx, replyFrom] = [await freePort(), await freePort()];
  const cwd = await mkdtemp(join(tmpdir(), 'leasehold-nginx-'));
  bench.onEnd(() => rm(cwd, { recursive: true, force: true }));
  await writeFile(join(cwd, 'nginx.conf'), nginxConfig(nginx, service));
  for (const options of [
    {
      command: await findProgram('nginx'),
      args: ['-p', cwd, '-c', 'nginx.conf'],
      cwd,
      ready: nginx,
      unprivileged: true,
    },
    { command: process.execPath, args: [REPLY_FROM, `${replyFrom}`, `http://127.0.0.1:${service}`], ready: replyFrom },
  ]) {
    const program = await startProgram(options);
    bench.onEnd(() => program.stop());
  }
  return { nginx, replyFrom };
}
