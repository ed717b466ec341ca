-- An index for each order of the site's lists. Each also holds the columns that the lists filter
-- by, so that even a filter which matches nothing never reads the table.
CREATE INDEX browse_interest ON relations (state, interest, id, size, fractions, max_order, status);
CREATE INDEX browse_newest ON relations (state, id, size, fractions, max_order, status);
CREATE INDEX browse_roi ON relations (state, roi, id, size, fractions, max_order, status);
CREATE INDEX browse_cost ON relations (state, cost, id, size, fractions, max_order, status);
CREATE INDEX browse_finds ON relations (host_id, id, origin, state)
    WHERE origin = 'host' AND state <> 'retracted';
CREATE INDEX browse_value ON constants (approximation, id, kind, convergence, degree);
