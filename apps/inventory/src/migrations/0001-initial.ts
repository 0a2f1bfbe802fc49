import { Migration } from 'leasehold/tenancy';

export class Migration0001Initial extends Migration {
  override name = '0001-initial';

  up(): void {
    this.addSql(
      `create table "category" ("tenant_id" text not null default leasehold.current_tenant(), "id" uuid not null default leasehold.new_id(), "name" varchar(100) not null, "description" text null, "parent_id" uuid null, "version" int not null default 1, "created_at" timestamptz(3) not null default now(), "created_by" text null default leasehold.current_actor(), "updated_at" timestamptz(3) not null default now(), "updated_by" text null default leasehold.current_actor(), primary key ("tenant_id", "id"));`,
    );
    this.addSql(`comment on table "category" is 'A branch of the catalogue.';`);
    this.addSql(`create index "category_parent_id_index" on "category" ("tenant_id", "parent_id");`);
    this.addSql(`alter table "category" add constraint "category_name_unique" unique ("tenant_id", "name");`);
    this.addSql(
      `create table "item" ("tenant_id" text not null default leasehold.current_tenant(), "id" uuid not null default leasehold.new_id(), "sku" text not null, "name" text not null, "daily_rate" numeric(20,2) not null, "stock" int not null, "notes" text null, "available_from" date null, "cost_price" numeric(20,2) null, "tags" text[] null, "specifications" jsonb null, "category_id" uuid null, "location_id" uuid null, "version" int not null default 1, "created_at" timestamptz(3) not null default now(), "created_by" text null default leasehold.current_actor(), "updated_at" timestamptz(3) not null default now(), "updated_by" text null default leasehold.current_actor(), primary key ("tenant_id", "id"));`,
    );
    this.addSql(`comment on table "item" is 'A kind of equipment for rent, and how many units of it there are.';`);
    this.addSql(`create index "item_category_id_index" on "item" ("tenant_id", "category_id");`);
    this.addSql(`create index "item_location_id_index" on "item" ("tenant_id", "location_id");`);
    this.addSql(`create index "item_created_at_id_index" on "item" ("tenant_id", "created_at", "id");`);
    this.addSql(`alter table "item" add constraint "item_sku_unique" unique ("tenant_id", "sku");`);
    this.addSql(
      `create table "item_usage" ("tenant_id" text not null default leasehold.current_tenant(), "id" uuid not null default leasehold.new_id(), "item_id" uuid not null, "bookings" int not null, "version" int not null default 1, "created_at" timestamptz(3) not null default now(), "created_by" text null default leasehold.current_actor(), "updated_at" timestamptz(3) not null default now(), "updated_by" text null default leasehold.current_actor(), primary key ("tenant_id", "id"));`,
    );
    this.addSql(`alter table "item_usage" add constraint "item_usage_item_id_unique" unique ("tenant_id", "item_id");`);
    this.addSql(
      `create table "location" ("tenant_id" text not null default leasehold.current_tenant(), "id" uuid not null default leasehold.new_id(), "code" varchar(20) not null, "name" varchar(200) not null, "address" jsonb null, "open_to_clients" boolean not null default true, "deleted_at" timestamptz(3) null, "version" int not null default 1, "created_at" timestamptz(3) not null default now(), "created_by" text null default leasehold.current_actor(), "updated_at" timestamptz(3) not null default now(), "updated_by" text null default leasehold.current_actor(), primary key ("tenant_id", "id"));`,
    );
    this.addSql(`comment on table "location" is 'A depot or a counter where items are kept.';`);
    this.addSql(`alter table "location" add constraint "location_code_unique" unique ("tenant_id", "code");`);
    this.addSql(
      `create table "maintenance_record" ("tenant_id" text not null default leasehold.current_tenant(), "id" uuid not null default leasehold.new_id(), "item_id" uuid not null, "kind" text not null, "due_on" date not null, "completed_at" timestamptz(3) null, "meter_reading" bigint null, "cost" numeric(20,2) null, "notes" text null, "version" int not null default 1, "created_at" timestamptz(3) not null default now(), "created_by" text null default leasehold.current_actor(), "updated_at" timestamptz(3) not null default now(), "updated_by" text null default leasehold.current_actor(), primary key ("tenant_id", "id"));`,
    );
    this.addSql(`comment on table "maintenance_record" is 'Work on an item, planned or done.';`);
    this.addSql(
      `create index "maintenance_record_item_id_due_on_index" on "maintenance_record" ("tenant_id", "item_id", "due_on");`,
    );
    this.addSql(
      `create table "stock_hold" ("tenant_id" text not null default leasehold.current_tenant(), "id" uuid not null default leasehold.new_id(), "booking_id" uuid not null, "item_id" uuid not null, "quantity" int not null, "starts_on" date not null, "ends_on" date not null, "version" int not null default 1, "created_at" timestamptz(3) not null default now(), "created_by" text null default leasehold.current_actor(), "updated_at" timestamptz(3) not null default now(), "updated_by" text null default leasehold.current_actor(), primary key ("tenant_id", "id"));`,
    );
    this.addSql(`comment on table "stock_hold" is 'Units that a booking holds, until the day before endsOn.';`);
    this.addSql(`create index "stock_hold_item_id_ends_on_index" on "stock_hold" ("tenant_id", "item_id", "ends_on");`);
    this.addSql(
      `alter table "stock_hold" add constraint "stock_hold_booking_id_unique" unique ("tenant_id", "booking_id");`,
    );
    this.addSql(
      `alter table "category" add constraint "category_parent_id_foreign" foreign key ("tenant_id", "parent_id") references "category" ("tenant_id", "id") on delete no action;`,
    );
    this.addSql(
      `alter table "item" add constraint "item_category_id_foreign" foreign key ("tenant_id", "category_id") references "category" ("tenant_id", "id") on delete no action;`,
    );
    this.addSql(
      `alter table "item" add constraint "item_location_id_foreign" foreign key ("tenant_id", "location_id") references "location" ("tenant_id", "id") on delete no action;`,
    );
    this.addSql(`alter table "item" add constraint "item_daily_rate_check" check (daily_rate >= 0);`);
    this.addSql(`alter table "item" add constraint "item_stock_check" check (stock >= 0);`);
    this.addSql(`alter table "item" add constraint "item_cost_price_check" check (cost_price >= 0);`);
    this.addSql(
      `alter table "item_usage" add constraint "item_usage_item_id_foreign" foreign key ("tenant_id", "item_id") references "item" ("tenant_id", "id") on delete cascade;`,
    );
    this.addSql(
      `alter table "maintenance_record" add constraint "maintenance_record_item_id_foreign" foreign key ("tenant_id", "item_id") references "item" ("tenant_id", "id") on delete no action;`,
    );
    this.addSql(`alter table "maintenance_record" add constraint "maintenance_record_cost_check" check (cost >= 0);`);
    this.addSql(
      `alter table "maintenance_record" add constraint "maintenance_record_kind_check" check ("kind" in ('inspection', 'service', 'repair'));`,
    );
    this.addSql(
      `alter table "stock_hold" add constraint "stock_hold_item_id_foreign" foreign key ("tenant_id", "item_id") references "item" ("tenant_id", "id") on delete no action;`,
    );
    this.addSql(`alter table "stock_hold" add constraint "stock_hold_quantity_check" check (quantity > 0);`);
    this.addSql(`alter table "stock_hold" add constraint "stock_hold_ends_on_check" check (ends_on > starts_on);`);
    this.addSql(`call leasehold.protect('"category"', 'tenant_id');`);
    this.addSql(`call leasehold.stamp('"category"');`);
    this.addSql(`call leasehold.protect('"item"', 'tenant_id');`);
    this.addSql(`call leasehold.stamp('"item"');`);
    this.addSql(`call leasehold.protect('"item_usage"', 'tenant_id');`);
    this.addSql(`call leasehold.stamp('"item_usage"');`);
    this.addSql(`call leasehold.protect('"location"', 'tenant_id');`);
    this.addSql(`call leasehold.stamp('"location"');`);
    this.addSql(`call leasehold.protect('"maintenance_record"', 'tenant_id');`);
    this.addSql(`call leasehold.stamp('"maintenance_record"');`);
    this.addSql(`call leasehold.protect('"stock_hold"', 'tenant_id');`);
    this.addSql(`call leasehold.stamp('"stock_hold"');`);
  }
}
