# Build the program first, with ./run-cluster.sh --build-only. The context is the checkout.
ARG BASE=debian:12-slim
FROM ${BASE}

# A base that has these already needs no package mirror. Host keys are made at start, so none may stay in the image.
RUN { command -v mpiexec.mpich && command -v sshd \
      || { apt-get update && apt-get install -y --no-install-recommends mpich openssh-server openssh-client; }; } \
    && rm -rf /etc/ssh/ssh_host_* /var/lib/apt/lists/*

COPY artifacts/app /opt/pdes/artifacts/app
COPY deploy/lib /opt/pdes/deploy/lib
COPY run-cluster.sh docker/entry.sh /opt/pdes/
ENV PATH=/opt/pdes:$PATH
WORKDIR /work
ENTRYPOINT ["entry.sh"]
