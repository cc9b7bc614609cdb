-- Invented rows for the example apps. They are loaded once, and only where site.samples is on.
insert into example.company (name, website)
select name, 'https://' || lower(split_part(name, ' ', 1)) || '.example'
from unnest(array['Alder Bindery', 'Brightwater Ferries', 'Copperline Cycles', 'Dunlin Optics', 'Elmstead Bakery',
  'Foxglove Studio', 'Granite Peak Outfitters', 'Harbour Light Press']) as name;

insert into example.person (company_id, first_name, last_name, email)
select company.id, first_name, last_name, lower(translate(first_name, 'Ééëíø', 'Eeeio')) || '@' || substr(website, 9)
from generate_series(0, 71) as n cross join
  lateral (select (array['Amara', 'Bruno', 'Chloë', 'Dev', 'Émile', 'Farah', 'Goran', 'Hana', 'Inés', 'Jun', 'Kofi',
    'Leila', 'Mateo', 'Noor', 'Oskar', 'Priya', 'Quinn', 'Rosa', 'Søren'])[1 + n % 19] as first_name,
  (array['Abara', 'Bellweather', 'Castellan', 'Draycott', 'Eversole', 'Fairbairn', 'Galloway', 'Hartigan', 'Ishikura',
    'Jellicoe', 'Kestrel', 'Lindqvist', 'Marchetti', 'Nakagawa', 'Okonjo', 'Pellerin', 'Quayle', 'Rosenthal',
    'Sandoval', 'Thackeray', 'Underhill', 'Varga', 'Whitlock'])[1 + n * 5 % 23] as last_name) as names
  join (select *, row_number() over (order by id) - 1 as place from example.company) as company on place = n % 8
order by n;

insert into example.product (name, sku, price, active, tags) values
  ('Desk lamp', 'LMP-01', 64, true, '{lighting}'),
  ('Standing desk', 'DSK-02', 689, true, '{furniture}'),
  ('Task chair', 'CHR-03', 345.5, true, '{furniture}'),
  ('Notebook, dotted', 'NTB-04', 12.9, true, '{paper,gift}'),
  ('Fountain pen', 'PEN-05', 48, true, '{gift}'),
  ('Delivery and set-up', 'SRV-06', 120, true, '{service}'),
  ('Fax paper', 'FAX-07', 6.25, false, '{paper}');

insert into example.invoice (customer_id, invoice_date, status)
select (select min(id) from example.company) + n * 3 % 8, current_date - (24 - n) * 4,
  case when n > 21 then 'draft' when n > 16 or n % 7 = 0 then 'sent' else 'paid' end
from generate_series(1, 24) as n;

insert into example.invoice_item (invoice_id, product_id, quantity, unit_price)
select invoice.id, product.id, 1 + (invoice.id * 7 + product.id) % 9, price
from example.invoice join example.product on active and (invoice.id * 3 + product.id * (1 + invoice.id % 4)) % 7 < 3
order by 1, 2;
