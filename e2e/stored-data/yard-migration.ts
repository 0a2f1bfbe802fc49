import { Migration } from 'leasehold/tenancy';

// As `leasehold migration create` wrote it. It is in the data sets, so never write it again.
export class YardMigration extends Migration {
  override name = '0003-yard';

  up(): void {
    this.addSql(
      `create table "bin" ("tenant_id" text not null default leasehold.current_tenant(), "id" uuid not null default leasehold.new_id(), "label" text not null, "stock" int not null, "pin" text not null, "version" int not null default 1, "created_at" timestamptz(3) not null default now(), "created_by" text null default leasehold.current_actor(), "updated_at" timestamptz(3) not null default now(), "updated_by" text null default leasehold.current_actor(), primary key ("tenant_id", "id"));`,
    );
    this.addSql(
      `create table "memo" ("tenant_id" text not null default leasehold.current_tenant(), "id" uuid not null default leasehold.new_id(), "what" text not null, "version" int not null default 1, "created_at" timestamptz(3) not null default now(), "created_by" text null default leasehold.current_actor(), "updated_at" timestamptz(3) not null default now(), "updated_by" text null default leasehold.current_actor(), primary key ("tenant_id", "id"));`,
    );
    this.addSql(
      `create trigger lh_history after insert or update or delete on "bin" for each row when (not leasehold.copying_rows()) execute function leasehold.record_change('bin', 'tenant_id', '{id}', '{pin}');`,
    );
    this.addSql(
      `create trigger lh_publish after insert or update or delete on "bin" for each row when (not leasehold.copying_rows()) execute function leasehold.publish_change('tenant_id', '{id}', '', '{"source":"depot","type":"depot.bin-changed","topic":"depot.events","version":1,"fields":{"label":["label"],"stock":["stock"]}}');`,
    );
    this.addSql(`call leasehold.protect('"bin"', 'tenant_id');`);
    this.addSql(`call leasehold.stamp('"bin"');`);
    this.addSql(`call leasehold.protect('"memo"', 'tenant_id');`);
    this.addSql(`call leasehold.stamp('"memo"');`);
  }
}
