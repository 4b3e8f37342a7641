# shellcheck shell=bash
# Reads hostfiles and copies the program to their hosts, for run-cluster.sh.

# Prints a file as plain lines, whether it was saved as UTF-8 or UTF-16, with or without a byte-order mark, or with CRLF.
plain_text() {
    local encoding=''
    case $(head -c 2 "$1" | od -An -tx1 | tr -d ' ') in
        fffe | feff) encoding=UTF-16 ;;
        00??) encoding=UTF-16BE ;;
        ??00) encoding=UTF-16LE ;;
    esac
    if [[ -n $encoding ]]; then iconv -f "$encoding" -t UTF-8 "$1"; else cat "$1"; fi | LC_ALL=C sed $'1s/^\xef\xbb\xbf//' | LC_ALL=C sed $'s/\r$//' | tr '\r' '\n'
}

# Fills 'hosts' with each host once, in order, and 'slots' with the ranks that each takes.
read_hostfile() {
    local LC_ALL=C line number=0 index form='^([a-z0-9_][a-z0-9_.-]*)(( *: *| +slots *= *)([1-9][0-9]{0,4}))?( +max[-_]slots *= *[0-9]+)?$'
    hosts=() slots=()
    while IFS= read -r line || [[ -n $line ]]; do
        number=$((number + 1))
        line=$(tr '[:upper:]\t' '[:lower:] ' <<<"${line%%#*}" | sed 's/^ *//; s/ *$//')
        [[ -n $line ]] || continue
        [[ $line =~ $form ]] || refuse "$1:$number: '$line' is not HOST, HOST:SLOTS or HOST slots=SLOTS"
        for ((index = 0; index < ${#hosts[@]}; index++)); do [[ ${hosts[index]} != "${BASH_REMATCH[1]}" ]] || break; done
        hosts[index]=${BASH_REMATCH[1]}
        slots[index]=$((${slots[index]:-0} + ${BASH_REMATCH[4]:-1}))
    done < <(plain_text "$1")
    ((${#hosts[@]} > 0)) || refuse "$1 names no host"
}

# Copies a folder to a place under the home folder of each host that does not have it yet.
copy_to_hosts() {
    local folder=$1 place=$2 host shell
    for host in "${hosts[@]}"; do
        if [[ $host == localhost || $host == "$(hostname | tr '[:upper:]' '[:lower:]')" ]]; then shell=(sh -c); else shell=(ssh -o BatchMode=yes "$host"); fi
        "${shell[@]}" "test -d ~/$place" </dev/null 2>/dev/null && continue
        echo "Copying the program to $host ..." >&2
        tar -C "$folder" -cf - . | "${shell[@]}" "mkdir -p ~/$place.\$\$ && tar -C ~/$place.\$\$ -xf - && mv ~/$place.\$\$ ~/$place" ||
            refuse "could not copy the program to $host. Check that 'ssh $host' works without a password"
    done
}
