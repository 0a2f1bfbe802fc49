// Set up as DBOS's programming guide has it: one registered workflow, a checkpointed step for each write, default pools.
import { DBOS } from '@dbos-inc/dbos-sdk';

/** `steps` are functions of the order's id. Gives `run`, which resolves when a workflow has ended durably. */
export async function launch(systemDatabaseUrl, steps) {
  const run = DBOS.registerWorkflow(
    async (order) => {
      for (const [index, step] of steps.entries()) await DBOS.runStep(() => step(order), { name: `step-${index}` });
    },
    { name: 'order' },
  );
  DBOS.setConfig({ name: 'bench', systemDatabaseUrl, logLevel: 'error' });
  await DBOS.launch();
  return { run, stop: () => DBOS.shutdown() };
}
