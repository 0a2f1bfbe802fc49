import { Migration } from 'leasehold/tenancy';

export class Migration0001Initial extends Migration {
  override name = '0001-initial';

  up(): void {
    this.addSql(
      `create table "booking_summary" ("tenant_id" text not null default leasehold.current_tenant(), "id" uuid not null default leasehold.new_id(), "item_id" uuid not null, "account_id" uuid not null, "quantity" int not null, "from" date not null, "to" date not null, "owner" text null, "status" text not null, "total" numeric null, "reason" text null, "requested_at" timestamptz(3) not null, "version" int not null default 1, "created_at" timestamptz(3) not null default now(), "created_by" text null default leasehold.current_actor(), "updated_at" timestamptz(3) not null default now(), "updated_by" text null default leasehold.current_actor(), primary key ("tenant_id", "id"));`,
    );
    this.addSql(`create index "booking_summary_owner_index" on "booking_summary" ("tenant_id", "owner");`);
    this.addSql(`create index "booking_summary_account_id_index" on "booking_summary" ("tenant_id", "account_id");`);
    this.addSql(
      `create index "booking_summary_item_id_from_index" on "booking_summary" ("tenant_id", "item_id", "from");`,
    );
    this.addSql(
      `alter table "booking_summary" add constraint "booking_summary_status_check" check ("status" in ('pending', 'confirmed', 'rejected', 'cancelling', 'cancelled'));`,
    );
    this.addSql(
      `alter table "booking_summary" add constraint "booking_summary_reason_check" check ("reason" in ('out-of-stock', 'insufficient-funds', 'unknown-item', 'unknown-account', 'timed-out'));`,
    );
    this.addSql(`call leasehold.protect('"booking_summary"', 'tenant_id');`);
    this.addSql(`call leasehold.stamp('"booking_summary"');`);
  }
}
