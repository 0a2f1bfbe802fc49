import { defineCommand } from 'leasehold/messaging';
import { defineSaga, type SagaDetail } from 'leasehold/saga';
import Type from 'typebox';

export const Order = Type.Object({ order: Type.String() });

const command = (context: string, name: string) =>
  defineCommand({ context, name, version: 1, schema: Order, refusals: ['no'] });

export const Reserve = defineCommand({
  context: 'stock',
  name: 'reserve',
  version: 1,
  schema: Order,
  result: Type.Object({ price: Type.Integer() }),
  refusals: ['no'],
});
export const Release = command('stock', 'release');
export const Ship = command('stock', 'ship');
export const Pay = command('bank', 'pay');
export const Refund = command('bank', 'refund');
export const Capture = command('bank', 'capture');

export const emptySaga = (name = 'order', version = 1) => defineSaga({ name, version, input: Order });

export const timeline = ({ history }: SagaDetail) =>
  history.map(({ event, step, phase }) => [event, step, phase === 'action' ? '' : phase].filter(Boolean).join(' '));
