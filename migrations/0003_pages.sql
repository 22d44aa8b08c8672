-- What the pages need: sessions, and totals that spare them reading the shop's whole history.

-- Browsers that are signed in, and links that sign one in once. Only a digest of each secret is stored.
CREATE TABLE sessions (
    digest     bytea PRIMARY KEY,
    token      bytea NOT NULL REFERENCES tokens ON DELETE CASCADE,
    is_link    boolean NOT NULL,
    expires_at timestamptz NOT NULL
);

-- Placing an order adds nothing to it.
CREATE INDEX ledger_by_reason ON ledger_entries (reason, entry_id) WHERE reason <> 'planned';

-- The ledger summed by document date. Entries never change and their ids rise in the order of commit, so
-- whoever reads this brings it up to date first, and no order waits for it.
CREATE TABLE stock_days (
    day         date NOT NULL,
    stock_id    text NOT NULL,
    -- By how much the day changed each balance.
    available   bigint NOT NULL,
    allocated   bigint NOT NULL,
    first_entry bigint NOT NULL,
    last_entry  bigint NOT NULL,
    PRIMARY KEY (day, stock_id)
);

CREATE TABLE stock_days_reach (
    only_row   boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    last_entry bigint NOT NULL DEFAULT 0
);
INSERT INTO stock_days_reach DEFAULT VALUES;

-- The stock that went to the stations and was not taken back, by the day (UTC) of its job's issue.
-- Sizes are m², or metres on bars; src/shop/waste.rs says what each is.
CREATE TABLE usage_days (
    day        date NOT NULL,
    material   text NOT NULL,
    pieces     bigint NOT NULL DEFAULT 0,
    used       double precision NOT NULL DEFAULT 0,
    parts      double precision NOT NULL DEFAULT 0,
    strip_ends double precision NOT NULL DEFAULT 0,
    kerf       double precision NOT NULL DEFAULT 0,
    trim       double precision NOT NULL DEFAULT 0,
    planed_mm3 double precision NOT NULL DEFAULT 0,
    scrap      double precision NOT NULL DEFAULT 0,
    -- Pieces that the batches released on the day saved.
    saved      bigint NOT NULL DEFAULT 0,
    PRIMARY KEY (day, material)
);

-- So many more pieces of a job that yield its `output`, and so many more that are scrap.
CREATE TYPE usage_change AS (issued_at timestamptz, material text, output jsonb, sound bigint, scrapped bigint);

CREATE FUNCTION add_usage(changes usage_change[]) RETURNS void LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    INSERT INTO usage_days AS total (day, material, pieces, used, parts, strip_ends, kerf, trim, planed_mm3, scrap)
    SELECT (issued_at AT TIME ZONE 'UTC')::date, material, sum(sound + scrapped),
           sum((sound + scrapped) * (output -> 'stock_size')::float8),
           sum(sound * (output -> 'parts_size')::float8),
           coalesce(sum(sound * (output #> '{waste,strip_ends}')::float8), 0),
           coalesce(sum(sound * (output #> '{waste,kerf}')::float8), 0),
           coalesce(sum(sound * (output #> '{waste,trim}')::float8), 0),
           coalesce(sum(sound * (output #> '{waste,planed_mm3}')::float8), 0),
           sum(scrapped * (output -> 'stock_size')::float8)
    FROM unnest(changes) GROUP BY 1, 2
    ON CONFLICT (day, material) DO UPDATE SET
        pieces = total.pieces + excluded.pieces, used = total.used + excluded.used, parts = total.parts + excluded.parts,
        strip_ends = total.strip_ends + excluded.strip_ends, kerf = total.kerf + excluded.kerf,
        trim = total.trim + excluded.trim, planed_mm3 = total.planed_mm3 + excluded.planed_mm3,
        scrap = total.scrap + excluded.scrap;
END $$;

CREATE FUNCTION pieces_kept(withdrawn boolean, started bigint, count bigint) RETURNS bigint LANGUAGE sql IMMUTABLE
    RETURN CASE WHEN withdrawn THEN started ELSE count END;

-- Once a statement, however many orders share the transaction.
CREATE FUNCTION count_issued() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM add_usage(ARRAY(
        SELECT (issued_at, material, output::jsonb, pieces_kept(withdrawn, started, count), 0)::usage_change FROM issued));
    RETURN NULL;
END $$;

CREATE TRIGGER issued_jobs_count AFTER INSERT ON jobs
    REFERENCING NEW TABLE AS issued FOR EACH STATEMENT EXECUTE FUNCTION count_issued();

CREATE FUNCTION count_withdrawn() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    more bigint := pieces_kept(NEW.withdrawn, NEW.started, NEW.count) - pieces_kept(OLD.withdrawn, OLD.started, OLD.count);
BEGIN
    PERFORM add_usage(ARRAY[(NEW.issued_at, NEW.material, NEW.output::jsonb, more, 0)::usage_change]);
    RETURN NULL;
END $$;

CREATE TRIGGER withdrawn_jobs_count AFTER UPDATE ON jobs
    FOR EACH ROW WHEN (NEW.withdrawn AND (NOT OLD.withdrawn OR NEW.started <> OLD.started))
    EXECUTE FUNCTION count_withdrawn();

-- A failed piece was counted with its job; one that was cut twice was not.
CREATE FUNCTION count_scrap() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    IF TG_OP = 'INSERT' OR NOT NEW.duplicate AND OLD.state <> 'failed' THEN
        PERFORM add_usage(ARRAY(
            SELECT (issued_at, material, output::jsonb, NEW.duplicate::int - 1, 1)::usage_change
            FROM jobs WHERE job_id = NEW.job_id));
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER scrap_counts AFTER INSERT OR UPDATE OF state ON pieces
    FOR EACH ROW WHEN (NEW.state = 'failed' OR NEW.duplicate) EXECUTE FUNCTION count_scrap();

CREATE FUNCTION count_saved() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    IF OLD.closed_at IS NULL THEN
        INSERT INTO usage_days AS total (day, material, saved)
        VALUES ((NEW.closed_at AT TIME ZONE 'UTC')::date, NEW.material, NEW.stock_alone - NEW.stock_used)
        ON CONFLICT (day, material) DO UPDATE SET saved = total.saved + excluded.saved;
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER released_batches_count AFTER INSERT OR UPDATE ON batches
    FOR EACH ROW WHEN (NEW.closed_by <> 'emptied') EXECUTE FUNCTION count_saved();
