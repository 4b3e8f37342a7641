# A head and some nodes on a private network, with no published port. Scale with: docker/compose.sh up --scale node=N
version: "2.4"

x-host: &host
  image: pdes-mpi
  init: true
  # MPI's shared memory outgrows the default of 64 MB.
  shm_size: 512m
  networks: [cluster]

services:
  head:
    <<: *host
    build:
      context: ..
      dockerfile: docker/Dockerfile
      args:
        BASE: ${PDES_BASE_IMAGE:-debian:12-slim}
    command: head
    volumes: ["public-key:/public-key", "work:/work"]

  node:
    <<: *host
    command: node
    scale: 3
    depends_on: [head]
    volumes: ["public-key:/public-key:ro"]

networks:
  cluster:
    internal: true

volumes:
  public-key:
  work:
