#!/usr/bin/env bash
# Starts a container as the head or as a node. On the head, 'entry.sh hosts' then prints a hostfile of those that answer.
set -euo pipefail
mkdir -p ~/.ssh

case ${1:-} in
    head)
        # A new key at each start. Its private half never leaves this container.
        rm -f ~/.ssh/id_ed25519 ~/.ssh/known_hosts
        ssh-keygen -q -t ed25519 -N '' -f ~/.ssh/id_ed25519
        printf 'StrictHostKeyChecking accept-new\nLogLevel error\nConnectTimeout 5\nServerAliveInterval 5\n' >~/.ssh/config
        cp ~/.ssh/id_ed25519.pub /public-key/authorized_keys
        exec sleep infinity
        ;;
    node)
        ssh-keygen -A >/dev/null
        mkdir -p /run/sshd
        exec /usr/sbin/sshd -D -e -o AuthorizedKeysFile=/public-key/authorized_keys -o PasswordAuthentication=no -o LogLevel=error
        ;;
    hosts)
        hostname
        for address in $(getent ahostsv4 node | cut -d ' ' -f 1 | sort -u); do
            if ssh -o BatchMode=yes "$address" true </dev/null; then echo "$address"; fi
        done
        ;;
    *) exec "$@" ;;
esac
