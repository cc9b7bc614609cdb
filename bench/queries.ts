// The peers' SQL: what a good developer would write by hand.
const PEOPLE = `select p.id, p.company_id, c.name as company_name, p.first_name, p.last_name, p.email
  from person p left join company c on c.id = p.company_id`;

export const RECORD = `${PEOPLE} where p.id = $1`;
export const LIST = `${PEOPLE} order by p.last_name, p.id limit 50`;
export const SEARCH = `${PEOPLE} where p.first_name ilike $1 or p.last_name ilike $1 or c.name ilike $1
  order by p.last_name, p.id limit 50`;

export interface Person {
  id: number;
  first_name: string;
  last_name: string;
  company_name: string;
  email: string;
}

export const pattern = (q: string): string => `%${q.replace(/[\\%_]/g, "\\$&")}%`;
