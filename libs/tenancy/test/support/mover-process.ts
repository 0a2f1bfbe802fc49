// Moves a tenant once its input ends, and sends itself a signal just before a chosen statement leaves for the database.
import { writeSync } from 'node:fs';
import { Socket } from 'node:net';
import { text } from 'node:stream/consumers';
import { createRouter } from 'leasehold/datasource';
import { createTenancy } from 'leasehold/tenancy';
import { library } from './library.ts';

const { datasource, tenant, options, before, signal } = JSON.parse(process.env.MOVE!);
const write = Socket.prototype.write;
let armed = true;
Socket.prototype.write = function (chunk, ...rest) {
  if (armed && String(chunk).includes(before)) {
    armed = false;
    writeSync(1, 'reached\n');
    process.kill(process.pid, signal);
  }
  return write.call(this, chunk, ...rest);
};

const router = createRouter({ datasources: { main: datasource }, primary: 'main' });
const tenancy = await createTenancy({ router, home: 'main', ...library });
writeSync(1, 'loaded\n');
await text(process.stdin);
await tenancy.moves.start(tenant, options);
await tenancy.moves.wait(tenant);
await tenancy.close();
await router.close();
