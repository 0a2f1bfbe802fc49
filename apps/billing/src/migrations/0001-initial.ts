import { Migration } from 'leasehold/tenancy';

export class Migration0001Initial extends Migration {
  override name = '0001-initial';

  up(): void {
    this.addSql(
      `create table "account_summary" ("tenant_id" text not null default leasehold.current_tenant(), "id" uuid not null default leasehold.new_id(), "name" text null, "owner" text null, "balance" numeric not null, "version" int not null default 1, "created_at" timestamptz(3) not null default now(), "created_by" text null default leasehold.current_actor(), "updated_at" timestamptz(3) not null default now(), "updated_by" text null default leasehold.current_actor(), primary key ("tenant_id", "id"));`,
    );
    this.addSql(`create index "account_summary_owner_index" on "account_summary" ("tenant_id", "owner");`);
    this.addSql(
      `create table "statement_line" ("tenant_id" text not null default leasehold.current_tenant(), "id" uuid not null default leasehold.new_id(), "account_id" uuid not null, "position" int not null, "kind" text not null, "amount" numeric not null, "balance" numeric not null, "booking_id" uuid null, "recorded_at" timestamptz(3) not null, "version" int not null default 1, "created_at" timestamptz(3) not null default now(), "created_by" text null default leasehold.current_actor(), "updated_at" timestamptz(3) not null default now(), "updated_by" text null default leasehold.current_actor(), primary key ("tenant_id", "id"));`,
    );
    this.addSql(
      `alter table "statement_line" add constraint "statement_line_account_id_position_unique" unique ("tenant_id", "account_id", "position");`,
    );
    this.addSql(
      `alter table "statement_line" add constraint "statement_line_kind_check" check ("kind" in ('deposit', 'charge', 'refund'));`,
    );
    this.addSql(`call leasehold.protect('"account_summary"', 'tenant_id');`);
    this.addSql(`call leasehold.stamp('"account_summary"');`);
    this.addSql(`call leasehold.protect('"statement_line"', 'tenant_id');`);
    this.addSql(`call leasehold.stamp('"statement_line"');`);
  }
}
