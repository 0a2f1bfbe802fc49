export { ChargeAccount, RefundAccount } from './billing.ts';
export { HoldStock, InventoryApi, ReleaseStock } from './inventory.ts';
export { BookingCancelled, BookingConfirmed, BookingRejected } from './rentals.ts';
export { formatMoney } from './format-money.ts';
export { ownedRows, requiredOwnerOf, ROLES } from './roles.ts';
