import { defineErrors } from 'leasehold/core';

export const billingError = defineErrors({
  'account-not-found': { status: 404, meaning: "The account does not exist, or is not the caller's." },
  'account-owner-forbidden': { status: 403, meaning: 'A client tried to open an account for someone else.' },
  'amount-not-positive': { status: 400, meaning: 'A deposit is zero or negative.' },
  'insufficient-funds': { status: 409, meaning: "A charge is larger than the account's balance." },
});
