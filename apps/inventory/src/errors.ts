import { defineErrors } from 'leasehold/core';

export const inventoryError = defineErrors({
  'stock-held': { status: 409, meaning: "An item's stock cannot go below what bookings hold, today or later." },
});
