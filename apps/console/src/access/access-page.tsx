import { useApi } from '../api/use-api.ts';
import { usePathPart } from '../routing/console-router.tsx';
import { path } from '../routing/url.ts';
import { Card, Page } from '../ui/page.tsx';
import { Loaded } from '../ui/states.tsx';
import { MembersCard } from './members-card.tsx';
import { SecretsCard } from './secrets-card.tsx';
import { TokenTable } from './token-table.tsx';

export function AccessPage() {
  const tenant = usePathPart('tenant');
  const reading = useApi(path`/control/tenants/${tenant}`);
  return (
    <Page key={tenant} title="Members and keys" parent={{ href: path`/tenants/${tenant}`, label: tenant }}>
      <Loaded from={reading}>
        {() => (
          <>
            <MembersCard tenant={tenant} />
            <SecretsCard tenant={tenant} kind="invitations" />
            <SecretsCard tenant={tenant} kind="api-keys" />
            <Card title="Tokens from operators">
              <TokenTable tenant={tenant} />
            </Card>
          </>
        )}
      </Loaded>
    </Page>
  );
}
