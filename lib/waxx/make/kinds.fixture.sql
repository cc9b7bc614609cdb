-- The kinds of table that databases in the wild have.
create type mood as enum ('calm', 'cross');
create domain money_amount as numeric(9, 2);
create domain "Flag" as boolean not null;
create table customers (
  "CustomerID" char(5) primary key, "CompanyName" varchar(40) not null, "E-Mail" text, code text unique, mood mood,
  owed money_amount, active "Flag" default true, password_hash text, words tsvector, place point, cash money, page xml,
  status varchar(9) check (status in ('new', 'it''s ${done}')), loud text generated always as (upper(code)) stored
);
comment on table customers is E'Who buys.\n*/ `All` of them';
comment on column customers.code is E'On the "card".\nAsk for it\\';
create table orders (
  id int generated always as identity primary key, buyer_code text references customers (code),
  payer char(5) references customers, "order" int references orders, "limit" int, q text
);
create table "Order Details" (order_id int references orders, line int, "Unit Price ($)" numeric, primary key (order_id, line));
create table class (id serial primary key);
create table class_customer (class_id int references class, customer_id char(5) references customers, primary key (class_id, customer_id));
create table friend (a char(5) references customers, b char(5) references customers, primary key (a, b));
create table profile (customer_id char(5) primary key references customers, bio text);
create table country (code char(3) primary key, name text, capital int);
create table city (id int primary key, name text, country char(3) not null references country);
alter table country add foreign key (capital) references city;
create table payment (id int, paid date, customer_id char(5) references customers, primary key (id, paid)) partition by range (paid);
create table payment_2020 partition of payment for values from ('2020-01-01') to ('2021-01-01');
create table refund (id int primary key, payment_id int, paid date, foreign key (payment_id, paid) references payment);
create table "2019 Größe" ("1st" int primary key, "2" int, "%" text, "a b" text, a_b text, "constructor" text, "__proto__" text, "名前" text, "toString" text);
create table parse_int (id uuid primary key default gen_random_uuid(), "then" text, length int, title text);
create table vault (secret text);
create table api_key (token text primary key, note text);
create table blob (doc json, picture bytea);
create table invoice (id int primary key, total numeric);
create table a_table_with_a_name_that_is_as_long_as_postgres_will_let_it_be (
  id int primary key, a_column_with_a_name_that_is_as_long_as_postgres_will_allow_id char(5) references customers,
  a_column_with_a_name_that_is_as_long_as_postgres_will_allow_no int references city
);
create table nothing ();
create view "Sales by Year" as select paid, count(*) as "Count" from payment group by 1;
create materialized view tally as select count(*) from orders;
create materialized view unfilled as select count(*) from orders with no data;
create schema sales;
create table sales.store (id int primary key, name text, city_id int references city);
create table sales.list (id int primary key);

insert into customers values ('AB', 'Acme', 'a@example.com', 'c1', 'calm', 1.5, true, 'hush', 'a', '(1,2)', 3, '<a/>', 'new');
insert into orders (buyer_code, payer) values ('c1', 'AB');
insert into "Order Details" values (1, 1, 2.5);
insert into class default values;
insert into class_customer values (1, 'AB');
insert into friend values ('AB', 'AB');
insert into profile values ('AB', 'Hello');
insert into country values ('NZL', 'New Zealand', null);
insert into city values (1, 'Wellington', 'NZL');
insert into payment values (1, '2020-02-03', 'AB');
insert into refund values (1, 1, '2020-02-03');
insert into "2019 Größe" values (1, 2, 'a', 'b', 'c', 'd', 'e', 'f', 'g');
insert into parse_int (title) values ('One');
insert into vault values ('hush');
insert into api_key values ('hush', 'Mine');
insert into blob values ('{}', '\x00');
insert into a_table_with_a_name_that_is_as_long_as_postgres_will_let_it_be values (1, 'AB', 1);
