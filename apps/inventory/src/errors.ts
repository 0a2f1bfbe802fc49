import { defineErrors } from 'leasehold/core';

export const inventoryError = defineErrors({
  'category-cycle': { status: 409, meaning: 'A category cannot lie under itself.' },
  'stock-held': { status: 409, meaning: "An item's stock cannot go below what bookings hold, today or later." },
});
