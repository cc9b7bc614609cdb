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

-- One row for each cause. The stack and the request are from the first time, or from when it last came back.
create table app_error (
  id integer generated always as identity primary key,
  reference text not null unique,
  message text not null,
  path text not null,
  count bigint not null,
  first_seen timestamptz not null,
  last_seen timestamptz not null,
  resolved boolean not null default false,
  stack text not null,
  request jsonb not null
);

create table app_error_hour (
  at timestamptz primary key,
  count bigint not null
);
