# From the project's root: docker build -f deploy/Dockerfile -t kumex .
FROM rust:1.95-bookworm AS build
WORKDIR /src
COPY . .
RUN cargo build --release --locked --bin kumex

# This base has the pg_dump and pg_restore that `kumex backup` and `kumex restore` run.
FROM postgres:18-bookworm
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates curl \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /src/target/release/kumex /usr/local/bin/kumex
USER nobody
ENV KUMEX_LISTEN=0.0.0.0:8080
EXPOSE 8080
STOPSIGNAL SIGTERM
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["curl", "--fail", "--silent", "http://127.0.0.1:8080/readyz"]
ENTRYPOINT ["kumex"]
CMD ["serve"]
