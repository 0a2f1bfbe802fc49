import type { Logger } from 'leasehold/core';
import type { Environment } from '../config/environment.ts';
import { readStaticServices, readZone } from '../config/host-config.ts';
import { followAddresses } from './address-book.ts';
import { Balancer } from './balancer.ts';
import type { Address } from './upstream.ts';

/** The part of control's state that says where instances are. */
export interface Discovery {
  readonly state: { readonly instances: readonly Address[] };
  onChange(listener: () => void): void;
}

interface Parts {
  control: Discovery;
  environment: Environment;
  logger: Logger;
}

/** Balances over the fixed and the registered instances of the services that are wanted. No others are probed. */
export async function openBalancer({ control, environment, logger }: Parts, wants: (service: string) => boolean) {
  const balancer = new Balancer(logger, readZone(environment));
  const fixed = new Map([...readStaticServices(environment)].filter(([service]) => wants(service)));
  const discovered = () => control.state.instances.filter(({ service }) => wants(service));
  const addresses = await followAddresses({ fixed, discovered }, balancer, logger);
  let closed = false;
  control.onChange(() => closed || addresses.publish());
  const close = async (): Promise<void> => {
    closed = true;
    await addresses.stop();
    await balancer.close();
  };
  return { balancer, close };
}
