/* All that a saved query may use. Each thing here depends on its arguments alone, and changes nothing. */

const words = (text: string): string[] => text.trim().split(/\s+/);

export const VIEWS = ['auctions', 'trades', 'orders', 'responses', 'cancels', 'firms'] as const;
export type View = (typeof VIEWS)[number];

/** And arrays of them. Types such as `regclass` and `xml` look things up when they are read or printed. */
export const TYPES = words(`
  bool int2 int4 int8 numeric float4 float8 text varchar bpchar unknown record
  date time timestamp timestamptz interval`);

/** By their names in `pg_catalog`. Casts between the types above are allowed too. */
export const FUNCTIONS = words(`
  count sum avg min max bool_and bool_or every array_agg string_agg mode percentile_cont percentile_disc
  stddev stddev_pop stddev_samp variance var_pop var_samp corr covar_pop covar_samp regr_slope regr_intercept
  row_number rank dense_rank percent_rank cume_dist ntile lag lead first_value last_value nth_value
  abs sign round trunc ceil ceiling floor mod div power sqrt exp ln log width_bucket
  length char_length lower upper initcap left right substr substring position strpos starts_with split_part replace
  btrim ltrim rtrim lpad rpad concat concat_ws format to_char to_number to_date like_escape similar_to_escape
  regexp_like regexp_match regexp_replace regexp_substr
  extract date_part date_trunc date_bin make_date make_time make_timestamp make_interval overlaps
  array_length cardinality array_position array_append array_remove array_to_string string_to_array unnest generate_series`);

/** The nodes of Postgres's parse tree. The last line has the names that some of them had up to version 15. */
export const NODES = words(`
  QUERY RANGETBLENTRY RTEPERMISSIONINFO RANGETBLREF RANGETBLFUNCTION ALIAS FROMEXPR JOINEXPR TARGETENTRY
  COMMONTABLEEXPR SETOPERATIONSTMT SORTGROUPCLAUSE GROUPINGSET GROUPINGFUNC WINDOWCLAUSE SUBLINK PARAM
  VAR CONST FUNCEXPR NAMEDARGEXPR AGGREF WINDOWFUNC OPEXPR DISTINCTEXPR NULLIFEXPR SCALARARRAYOPEXPR BOOLEXPR
  CASEEXPR CASEWHEN CASETESTEXPR COALESCEEXPR MINMAXEXPR NULLTEST BOOLEANTEST COLLATEEXPR
  RELABELTYPE COERCEVIAIO ARRAYCOERCEEXPR ARRAYEXPR SUBSCRIPTINGREF ROWEXPR ROWCOMPAREEXPR FIELDSELECT
  RTE CASE WHEN COALESCE MINMAX COLLATE ARRAY ROW ROWCOMPARE`);
