-- The ledger: whole pieces of stock moving between four accounts.
--
--   outside ⇄ available ⇄ allocated → consumed
--
-- The database itself keeps the rules, so they hold for every client: entries are never changed, nothing
-- leaves `consumed`, and balances follow from entries alone and never fall below zero.

CREATE TABLE stock_items (
    stock_id  text PRIMARY KEY,
    material  text NOT NULL,
    dims_mm   json NOT NULL,
    available bigint NOT NULL DEFAULT 0,
    allocated bigint NOT NULL DEFAULT 0,
    consumed  bigint NOT NULL DEFAULT 0,
    CONSTRAINT stock_never_negative CHECK (available >= 0 AND allocated >= 0 AND consumed >= 0)
);

CREATE TABLE ledger_entries (
    entry_id      bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    stock_id      text NOT NULL REFERENCES stock_items,
    from_account  text NOT NULL,
    to_account    text NOT NULL,
    qty           bigint NOT NULL CONSTRAINT whole_pieces_move CHECK (qty > 0),
    reason        text NOT NULL,
    order_id      text,
    job_id        uuid,
    batch_id      uuid,
    -- The id of the receipt, count, write-off or correction.
    reference     text,
    note          text,
    actor         text NOT NULL,
    -- For reports only; balances follow entry_id.
    document_date date NOT NULL DEFAULT current_date,
    recorded_at   timestamptz NOT NULL DEFAULT now(),
    CONSTRAINT waste_never_returns CHECK (from_account <> 'consumed'),
    CONSTRAINT known_movement CHECK (from_account = 'consumed' OR (from_account, to_account) IN (
        ('outside', 'available'), ('available', 'outside'),
        ('available', 'allocated'), ('allocated', 'available'),
        ('allocated', 'consumed')))
);

CREATE INDEX ledger_by_stock ON ledger_entries (stock_id, entry_id);
CREATE INDEX ledger_by_order ON ledger_entries (order_id, entry_id) WHERE order_id IS NOT NULL;

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION '% on % is refused: %', TG_OP, TG_TABLE_NAME, TG_ARGV[0] USING ERRCODE = 'restrict_violation';
END $$;

CREATE TRIGGER entries_are_final BEFORE UPDATE OR DELETE OR TRUNCATE ON ledger_entries
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_change('mend a mistake with a new entry');

CREATE TRIGGER balances_start_at_zero BEFORE INSERT ON stock_items
    FOR EACH ROW WHEN ((NEW.available, NEW.allocated, NEW.consumed) <> (0, 0, 0))
    EXECUTE FUNCTION refuse_change('only a ledger entry changes a balance');

CREATE TRIGGER balances_follow_entries BEFORE UPDATE OF available, allocated, consumed ON stock_items
    FOR EACH ROW WHEN (pg_trigger_depth() = 0)
    EXECUTE FUNCTION refuse_change('only a ledger entry changes a balance');

-- Once a statement, so that a batch of entries updates each stock row once. Every entry of the batch must
-- be covered when its turn comes, and not only their sum.
CREATE FUNCTION post_entries() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    overdrawn text;
BEGIN
    WITH running AS (
        SELECT stock_id, entry_id,
               sum(qty * ((to_account = 'available')::int - (from_account = 'available')::int)) OVER so_far AS available,
               sum(qty * ((to_account = 'allocated')::int - (from_account = 'allocated')::int)) OVER so_far AS allocated,
               sum(qty * (to_account = 'consumed')::int) OVER so_far AS consumed
        FROM posted
        WINDOW so_far AS (PARTITION BY stock_id ORDER BY entry_id)
    ), change AS (
        SELECT DISTINCT ON (stock_id) stock_id, available, allocated, consumed,
               min(available) OVER item - available AS available_dip,
               min(allocated) OVER item - allocated AS allocated_dip
        FROM running
        WINDOW item AS (PARTITION BY stock_id)
        ORDER BY stock_id, entry_id DESC
    ), updated AS (
        UPDATE stock_items AS item
        SET available = item.available + change.available,
            allocated = item.allocated + change.allocated,
            consumed = item.consumed + change.consumed
        FROM change
        WHERE item.stock_id = change.stock_id
        RETURNING item.stock_id, least(item.available + available_dip, item.allocated + allocated_dip) AS lowest
    )
    SELECT min(stock_id) INTO overdrawn FROM updated WHERE lowest < 0;

    IF overdrawn IS NOT NULL THEN
        RAISE EXCEPTION 'a balance of % would fall below zero', overdrawn
            USING ERRCODE = 'check_violation', CONSTRAINT = 'stock_never_negative';
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER entries_move_balances AFTER INSERT ON ledger_entries
    REFERENCING NEW TABLE AS posted FOR EACH STATEMENT EXECUTE FUNCTION post_entries();
