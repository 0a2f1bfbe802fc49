import { defineService } from 'leasehold/service';
import { defineCatalogue } from './catalogue/define-catalogue.ts';
import { serveGroups } from './catalogue/serve-groups.ts';
import { serveRates } from './catalogue/serve-rates.ts';
import { entities, Location } from './entities.ts';
import { remindOfMaintenance, timeZone } from './maintenance/remind-of-maintenance.ts';
import { migrations } from './migrations/index.ts';
import { handleStockCommands } from './stock/handle-stock-commands.ts';
import { serveAvailability } from './stock/serve-availability.ts';
import { trackUsage } from './stock/track-usage.ts';

export default defineService({
  name: 'inventory',
  entities,
  migrations,
  settings: [timeZone],
  async setup(context) {
    context.lifecycle.onboard(({ em }) => em.create(Location, { code: 'FIRST-DEPOT', name: 'First depot' }));
    defineCatalogue(context);
    await serveGroups(context);
    serveRates(context);
    serveAvailability(context);
    handleStockCommands(context);
    trackUsage(context);
    remindOfMaintenance(context);
  },
});
