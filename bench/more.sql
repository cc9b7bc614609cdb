-- Beside people.sql: the same people ten times over, empty tables to import into, and what the peers need.
create table crowd (id serial primary key, company_id int, first_name varchar(32), last_name varchar(32), email varchar(254));
insert into crowd (company_id, first_name, last_name, email)
  select company_id, first_name, last_name || chr(97 + copy), copy || email from generate_series(0, 9) as copy, person;
alter table crowd add foreign key (company_id) references company;
create index on crowd (last_name, id);
create index on crowd (company_id);

create table arrival (id serial primary key, company_id int references company, first_name varchar(32), last_name varchar(32), email varchar(254));
create index on arrival (last_name, id);
create index on arrival (company_id);

create table peer_session (token_hash text primary key, usr_id int not null, is_admin boolean not null, expires timestamptz not null);

-- The peers search with ILIKE, which needs its trigram indexes on the plain columns.
create extension if not exists pg_trgm;
create index on person using gin (first_name gin_trgm_ops);
create index on person using gin (last_name gin_trgm_ops);
create index on company using gin (name gin_trgm_ops);
