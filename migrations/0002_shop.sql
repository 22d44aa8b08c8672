-- Orders, plans, jobs and messages. Columns of type json hold the serde form of a type in src/shop.

-- One row. Every transaction that changes the books locks it first, so the numbers that it hands out, and
-- entry ids, rise in the order of commit: a reader's cursor can miss nothing.
CREATE TABLE shop (
    only_row         boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    settings_version bigint NOT NULL DEFAULT 0,
    last_event       bigint NOT NULL DEFAULT 0,
    last_number      bigint NOT NULL DEFAULT 0,
    -- Materials whose stock has risen since their waiting orders were last tried.
    unsettled        text[] NOT NULL DEFAULT '{}',
    -- Counts changes to jobs and stations; the schedule has been searched for those up to the second.
    floor_version    bigint NOT NULL DEFAULT 0,
    searched_version bigint NOT NULL DEFAULT 0,
    -- When the schedule is next to be searched, and until when nobody else may.
    schedule_at      timestamptz,
    schedule_lease   timestamptz NOT NULL DEFAULT now()
);
INSERT INTO shop DEFAULT VALUES;

-- Each kumex.toml that the shop has run with.
CREATE TABLE settings (
    version    bigint PRIMARY KEY,
    toml       text NOT NULL,
    adopted_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE tokens (
    digest     bytea PRIMARY KEY,
    name       text NOT NULL,
    role       text NOT NULL,
    station_id text,
    created_at timestamptz NOT NULL DEFAULT now(),
    revoked_at timestamptz
);
CREATE UNIQUE INDEX token_names_are_unique ON tokens (name) WHERE revoked_at IS NULL;

CREATE TABLE orders (
    order_id    text PRIMARY KEY,
    number      bigint NOT NULL UNIQUE,
    revision    integer NOT NULL,
    state       text NOT NULL,
    priority    integer NOT NULL,
    due         timestamptz,
    promised_at timestamptz,
    late        boolean NOT NULL,
    placed_at   timestamptz NOT NULL,
    lines       json NOT NULL,
    warnings    json NOT NULL,
    issues      json NOT NULL,
    supply      json NOT NULL,
    trail       json NOT NULL
);
CREATE INDEX orders_by_state ON orders (state, number);

-- Every revision as it was sent, rejected ones too.
CREATE TABLE order_revisions (
    order_id    text NOT NULL,
    revision    integer NOT NULL,
    original    bytea NOT NULL,
    issues      json NOT NULL,
    actor       text NOT NULL,
    received_at timestamptz NOT NULL,
    PRIMARY KEY (order_id, revision)
);

-- For each material that a waiting order is short of, the least stock (by area, or length) that could do.
CREATE TABLE waits (
    order_id text NOT NULL,
    material text NOT NULL,
    need     double precision NOT NULL,
    priority integer NOT NULL,
    due      timestamptz,
    number   bigint NOT NULL,
    PRIMARY KEY (order_id, material)
);
CREATE INDEX waits_in_turn ON waits (material, priority DESC, due, number);

CREATE TABLE plans (
    plan_id uuid PRIMARY KEY,
    plan    json NOT NULL,
    pool    json
);

-- Pooled orders. A batch's plan has the batch's id.
CREATE TABLE batches (
    batch_id     uuid PRIMARY KEY,
    material     text NOT NULL,
    members      json NOT NULL,
    saw          json NOT NULL,
    stock_used   bigint NOT NULL,
    stock_alone  bigint NOT NULL,
    opened_at    timestamptz NOT NULL,
    release_by   timestamptz NOT NULL,
    check_at     timestamptz NOT NULL,
    closed_at    timestamptz,
    closed_by    text
);
CREATE UNIQUE INDEX one_open_batch_a_material ON batches (material) WHERE closed_at IS NULL;

CREATE TABLE stations (
    station_id    text PRIMARY KEY,
    down          boolean NOT NULL,
    told_at       bigint NOT NULL,
    last_material text,
    tail_material text,
    tail_ends     bigint NOT NULL,
    announced     uuid[] NOT NULL
);

CREATE TABLE jobs (
    job_id          uuid PRIMARY KEY,
    number          bigint NOT NULL,
    plan_id         uuid NOT NULL,
    material        text NOT NULL,
    stock_id        text NOT NULL,
    order_ids       text[] NOT NULL,
    station_id      text NOT NULL,
    former_stations text[] NOT NULL,
    position        bigint NOT NULL,
    count           bigint NOT NULL,
    started         bigint NOT NULL,
    ended           bigint NOT NULL,
    withdrawn       boolean NOT NULL,
    is_open         boolean GENERATED ALWAYS AS (ended < started OR NOT withdrawn AND started < count) STORED,
    issued_at       timestamptz NOT NULL,
    last_started_at timestamptz,
    work            json NOT NULL,
    output          json NOT NULL,
    layout          json NOT NULL,
    CONSTRAINT pieces_add_up CHECK (0 <= ended AND ended <= started AND started <= count)
);
CREATE INDEX queues ON jobs (station_id, position, number) WHERE is_open;

-- Each piece of stock that went onto a saw.
CREATE TABLE pieces (
    job_id      uuid NOT NULL,
    piece       bigint NOT NULL,
    station_id  text NOT NULL,
    state       text NOT NULL,
    -- Another station had this piece already, so it is no part of the job's progress.
    duplicate   boolean NOT NULL,
    -- False where the books had no piece left to consume: a discrepancy, open until the next count.
    booked      boolean NOT NULL,
    counted_at  timestamptz,
    stock_id    text NOT NULL,
    started_at  timestamptz NOT NULL,
    started_on  date NOT NULL,
    ended_at    timestamptz,
    PRIMARY KEY (job_id, piece, station_id)
);
CREATE INDEX discrepancies ON pieces (stock_id) WHERE NOT booked;
CREATE INDEX pieces_by_day ON pieces (started_on);

-- Receipts, counts, write-offs, corrections and reports, by their sender's id. This key decides what is a repeat.
CREATE TABLE documents (
    kind        text NOT NULL,
    id          text NOT NULL,
    content     json NOT NULL,
    refusal     text,
    actor       text NOT NULL,
    received_at timestamptz NOT NULL,
    -- When it was sent, in nanoseconds, and by how many pieces it changed the rack of which stock item.
    position    bigint NOT NULL,
    stock_id    text,
    moved       bigint NOT NULL,
    PRIMARY KEY (kind, id)
);
CREATE INDEX documents_by_rack ON documents (stock_id, position) WHERE stock_id IS NOT NULL;

CREATE TABLE dead_messages (
    dead_id         uuid PRIMARY KEY,
    number          bigint NOT NULL UNIQUE,
    subject         text NOT NULL,
    stream_sequence bigint NOT NULL,
    -- Nanoseconds. With the sequence it names a message even if the stream has been made anew.
    position        bigint NOT NULL,
    reason          text NOT NULL,
    order_id        text,
    issues          json NOT NULL,
    original        bytea NOT NULL,
    received_at     timestamptz NOT NULL,
    -- When it was tried again and not refused.
    retried_at      timestamptz,
    UNIQUE (stream_sequence, position)
);

CREATE TABLE outbox (
    sequence   bigint PRIMARY KEY,
    event_id   uuid NOT NULL,
    subject    text NOT NULL,
    body       text NOT NULL,
    created_at timestamptz NOT NULL
);

-- JetStream has acknowledged every event up to here. Whoever locks the row is the relay.
CREATE TABLE relay (
    only_row     boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    sent_through bigint NOT NULL DEFAULT 0
);
INSERT INTO relay DEFAULT VALUES;
