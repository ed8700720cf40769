-- For bench.Benchmark --generate. edges(src, dst) holds each edge in both directions.

-- name: triangles
SELECT count(*)
FROM edges x
JOIN edges y ON y.src = x.dst AND y.src < y.dst
JOIN edges z ON z.src = x.src AND z.dst = y.dst
WHERE x.src < x.dst;

-- name: triangle_work
-- What a worst-case optimal join does for `triangles`: the shorter of each edge's two lists.
WITH later AS (SELECT src, count(*) AS n FROM edges WHERE src < dst GROUP BY src)
SELECT sum(CASE WHEN a.n < b.n THEN a.n ELSE b.n END)
FROM edges e JOIN later a ON a.src = e.src JOIN later b ON b.src = e.dst
WHERE e.src < e.dst;

-- name: squares
SELECT count(*)
FROM edges w
JOIN edges x ON x.src = w.dst AND x.src < x.dst
JOIN edges y ON y.src = x.dst AND y.src < y.dst
JOIN edges z ON z.src = w.src AND z.dst = y.dst
WHERE w.src < w.dst;

-- name: two_hops
SELECT x.src, y.src, y.dst FROM edges x JOIN edges y ON y.src = x.dst;

-- name: two_hops_limit
SELECT count(*)
FROM (SELECT x.src, y.src AS via, y.dst FROM edges x JOIN edges y ON y.src = x.dst LIMIT 10);
