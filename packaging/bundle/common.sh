# shellcheck shell=bash
# What the scripts that make and test the portable bundle share.
bundle_scripts=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
mapfile -t host_patterns < <(grep -v -e '^#' -e '^$' "$bundle_scripts/host-libraries.txt")

fail() {
    echo "bundle: $*" >&2
    exit 1
}

is_host_library() {
    local pattern
    for pattern in "${host_patterns[@]}"; do
        # shellcheck disable=SC2053  # The pattern is meant to match as a glob.
        [[ $1 != $pattern ]] || return 0
    done
    return 1
}

# Prints the programs, libraries and plug-ins of a bundle.
binaries_in() {
    find "$1/bin" "$1/lib" "$1/plugins" -type f ! -name qt.conf
}

needed_by() {
    objdump -p "$1" | awk '$1 == "NEEDED" { print $2 }'
}

# Prints the newest version of a family of symbols, such as GLIBC, that a bundle asks for.
newest_version() {
    binaries_in "$1" | xargs -d '\n' objdump -p | sed -n "s/.* $2_\([0-9.]*\)$/\1/p" | sort -V | tail -1
}
