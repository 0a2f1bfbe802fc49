import { runUntilSignal } from 'leasehold/service';
import { createGateway } from './create-gateway.ts';

await runUntilSignal(async () => {
  const gateway = await createGateway();
  gateway.logger.info({ url: await gateway.listen() }, 'The gateway is listening');
  return gateway;
});
