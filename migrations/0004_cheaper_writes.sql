-- Spares the server parsing JSON that Kumex has just written, which was a third of its work for an order.

-- These two are the largest, and are only ever read whole. They still hold JSON; cast them to look inside.
ALTER TABLE plans ALTER plan TYPE text;
ALTER TABLE jobs ALTER layout TYPE text;

-- Whoever inserts jobs now calls add_usage with their sums.
DROP TRIGGER issued_jobs_count ON jobs;
DROP FUNCTION count_issued;
