import { globSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { openService, type ServiceDefinition } from 'leasehold/service';
import { createTestPlatform } from 'leasehold/testing';

/** The OpenAPI and AsyncAPI documents that each app serves. */
export async function serviceDocuments(): Promise<Map<string, string>> {
  const documents = new Map<string, string>();
  const platform = await createTestPlatform({ LEASEHOLD_TOPIC_PREFIX: undefined });
  try {
    for (const file of globSync('apps/*/src/service.ts')) {
      const { default: definition } = (await import(pathToFileURL(file).href)) as { default: ServiceDefinition };
      const service = await openService(definition, { env: await platform.environment(definition.name) });
      try {
        await service.tenancy.migrate();
        await service.tenancy.start();
        for (const name of ['openapi.json', 'asyncapi.json']) {
          const answer = await service.app.inject(`/${name}`);
          if (answer.statusCode !== 200) throw new Error(`${definition.name} did not serve ${name}: ${answer.body}`);
          documents.set(`api/services/${definition.name}/${name}`, answer.body);
        }
      } finally {
        await service.close();
      }
    }
  } finally {
    await platform.close();
  }
  return documents;
}
