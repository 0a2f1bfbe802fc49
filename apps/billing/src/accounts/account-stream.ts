import { defineStream, personal } from 'leasehold/events';
import Type from 'typebox';

const Amount = Type.String({ pattern: '^\\d+\\.\\d{2,}$' });
/** `balance` is what the account holds after the movement. */
const movement = { amount: Amount, balance: Amount };

export const AccountStream = defineStream({
  name: 'account',
  events: {
    'account-opened': Type.Object({ name: personal(Type.String()), owner: Type.Union([Type.String(), Type.Null()]) }),
    'money-deposited': Type.Object(movement),
    'account-charged': Type.Object({ ...movement, bookingId: Type.String() }),
    'account-refunded': Type.Object({ ...movement, bookingId: Type.String() }),
    'name-erased': Type.Object({}),
  },
});
