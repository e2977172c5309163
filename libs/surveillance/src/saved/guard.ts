import type pg from 'pg';
import { invariant, listed, printable } from '#base';
import { FUNCTIONS, NODES, TYPES, VIEWS, type View } from './allowed.js';
import { QueryError } from './query-error.js';

/*
 * Judges a query by the tree that Postgres made of it, in which every name has become a number. So nothing depends on how
 * the query is spelt, nor on the rights of Gavel's user. A name in the query can add a match to the patterns below, and
 * so have the query refused, but cannot hide one: Postgres escapes the braces and spaces in names, and prints values as bytes.
 */

const NODE = /(?<!\\)\{(\w+)/g;
/** Later versions give a subquery the relation 0. */
const RELATION = /:relid ([1-9]\d*)/g;
const FUNCTION = /:(?:funcid|aggfnoid|winfnoid) (\d+)/g;
const OPERATOR = /:(?:opno|eqop|sortop) (\d+)|:opnos \(o ([\d ]+)/g;
const TYPE = /:(?:consttype|resulttype|funcresulttype|opresulttype|row_typeid|array_typeid) (\d+)/g;

/** Postgres numbers its own objects below this, and an extension's or a user's from it on. */
const FIRST_ADDED = 16_384;

const NODE_WORDS: Partial<Record<string, string>> = {
  ROWMARKCLAUSE: 'locks, such as FOR UPDATE',
  SQLVALUEFUNCTION: "the session's date, time or user",
};

const REFUSED = `
  WITH own AS (SELECT oid, relname, reltype FROM pg_class WHERE relnamespace = pg_my_temp_schema()),
    types AS (
      SELECT unnest(ARRAY[oid, typarray]) AS oid FROM pg_type WHERE typname = ANY($5) AND oid < ${FIRST_ADDED}
      UNION SELECT reltype FROM own)
  SELECT 'the table ' || id::regclass AS what FROM unnest($1::oid[]) id WHERE id NOT IN (SELECT oid FROM own)
  UNION SELECT 'the function ' || coalesce(proname, id::text) FROM unnest($2::oid[]) id LEFT JOIN pg_proc p ON p.oid = id
    WHERE (id < ${FIRST_ADDED} AND (proname = ANY($6) OR id IN (
      SELECT castfunc FROM pg_cast WHERE castsource IN (TABLE types) AND casttarget IN (TABLE types)))) IS NOT TRUE
  UNION SELECT 'the operator ' || id::regoperator FROM unnest($3::oid[]) id WHERE id >= ${FIRST_ADDED}
  UNION SELECT 'the type ' || id::regtype FROM unnest($4::oid[]) id WHERE id NOT IN (TABLE types)
  ORDER BY 1`;

/** Refuses a temporary view that uses anything but what is allowed. Gives the temporary tables that it reads. */
export async function guardView(client: pg.ClientBase, view: string): Promise<View[]> {
  const { rows } = await client.query<{ tree: string }>(
    'SELECT ev_action::text AS tree FROM pg_rewrite WHERE ev_class = $1::regclass',
    [view],
  );
  const tree = rows[0]?.tree ?? '';
  invariant(tree.startsWith('({QUERY '), 'a view has a parse tree');
  const found = (pattern: RegExp): string[] => [
    ...new Set([...tree.matchAll(pattern)].flatMap(([, one, many]) => (one ?? many ?? '').split(' '))),
  ];
  const relations = found(RELATION);
  const used = [relations, found(FUNCTION), found(OPERATOR), found(TYPE)];
  const refused = [
    ...(await client.query<{ what: string }>(REFUSED, [...used, TYPES, FUNCTIONS])).rows.map(({ what }) => what),
    ...found(NODE).flatMap((node) => (NODES.includes(node) ? [] : (NODE_WORDS[node] ?? `the construct ${node}`))),
  ];
  if (refused.length > 0) {
    const hint = refused.some((what) => what.startsWith('the table'))
      ? `It may read ${listed(VIEWS)}, named without a schema.`
      : "The manual's page on your own detectors lists what it may use.";
    throw new QueryError(`A detector's query cannot use ${printable(listed(refused, 5))}. ${hint}`);
  }
  const read = await client.query<{ name: string }>('SELECT relname AS name FROM pg_class WHERE oid = ANY($1)', [
    relations,
  ]);
  return VIEWS.filter((one) => read.rows.some(({ name }) => name === one));
}
