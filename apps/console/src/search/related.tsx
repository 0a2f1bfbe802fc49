import { useLocation } from 'wouter';
import { Card } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { FindsTable } from './finds-table.tsx';
import { useFinds } from './use-finds.ts';

/** The rows, streams, sagas and messages of a tenant that share an id with what the page shows. */
export function Related({ id, tenant }: { id: string; tenant: string }) {
  const [location] = useLocation();
  const finds = useFinds(id, tenant);
  const others = { ...finds, data: finds.data?.filter(({ href }) => href !== location) };
  return (
    <Card title="Related" note={<code>{id}</code>}>
      <FindsTable from={others} empty={<Empty title="Nothing else has this id" />} />
    </Card>
  );
}
