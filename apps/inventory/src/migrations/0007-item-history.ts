import { Migration } from 'leasehold/tenancy';

export class Migration0007ItemHistory extends Migration {
  override name = '0007-item-history';

  up(): void {
    this.addSql(
      `create trigger lh_history after insert or update or delete on "item" for each row when (not leasehold.copying_rows()) execute function leasehold.record_change('item');`,
    );
  }
}
