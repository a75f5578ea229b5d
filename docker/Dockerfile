# From the top of the checkout: docker build -f docker/Dockerfile -t drumlin .
FROM debian:bookworm-slim AS base
ARG DEBIAN_FRONTEND=noninteractive
# Drumlin needs PostgreSQL's programs, and not the cluster that Debian would create.
RUN mkdir -p /etc/postgresql-common/createcluster.d \
 && echo 'create_main_cluster = false' >/etc/postgresql-common/createcluster.d/drumlin.conf

FROM base AS build
WORKDIR /source
COPY server/packages.txt server/
RUN apt-get update \
 && sed 's/#.*//' server/packages.txt \
  | xargs apt-get install --yes --no-install-recommends dpkg-dev file
COPY . .
# tests/service/test_packages.py runs this line as it stands.
RUN cmake -S . -B build -G Ninja && cmake --build build --target package

FROM base
# The user comes first, so that its id is the same in every image.
RUN --mount=from=build,source=/source/build,target=/build \
    useradd --system --user-group --uid 900 --home-dir /var/lib/drumlin drumlin \
 && apt-get update \
 && apt-get install --yes --no-install-recommends /build/drumlin_*.deb curl \
 && rm -rf /var/lib/apt/lists/*
USER 900
# Without DRUMLIN_DB, the data is in /var/lib/drumlin.
ENV XDG_DATA_HOME=/var/lib DRUMLIN_LISTEN=0.0.0.0:8080
VOLUME /var/lib/drumlin
EXPOSE 8080
HEALTHCHECK --interval=5s --timeout=5s --start-period=60s \
    CMD curl --fail --silent --noproxy '*' "http://127.0.0.1:${DRUMLIN_LISTEN##*:}/readyz"
ENTRYPOINT ["drumlin"]
CMD ["serve"]
