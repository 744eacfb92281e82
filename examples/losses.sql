-- Where do the packets of examples/speeds.toml get lost?
--
--   duckdb < examples/losses.sql
--   python3 -c "import duckdb; duckdb.sql(open('examples/losses.sql').read()).show()"

SELECT
    protocol,
    mobility_max_speed,
    count(*) AS runs,
    round(avg(pdr), 4) AS pdr,
    round(sum(drop_no_route + drop_timeout + drop_buffer) / sum(sent), 4) AS no_route,
    round(sum(drop_link) / sum(sent), 4) AS broken_link,
    round(sum(drop_queue) / sum(sent), 4) AS full_queue,
    round(avg(routing_load), 2) AS routing_load
FROM 'results/speeds/runs/*.parquet'
GROUP BY ALL
ORDER BY ALL;
