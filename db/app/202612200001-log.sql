create table app_log (
  id bigint generated always as identity primary key,
  at timestamptz not null default now(),
  category text not null,
  name text not null,
  value text,
  related_id text,
  usr_name text,
  ip text
);
create index on app_log (at, id);
