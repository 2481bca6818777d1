#!/usr/bin/env bash
#SBATCH --job-name=loopscope-tune
#SBATCH --output=loopscope-tune-%A-%a.log
#
# One search as a Slurm job array, and then its merge. All nodes must see the drives and the folder
# of --out. Run it, without sbatch, with the number of shards and then the arguments of `tune`:
#
#   packaging/cluster/tune.sbatch 8 drive-a drive-b --method ring --trials 400 --out ring.toml
#
# Each shard asks for LOOPSCOPE_CPUS cores, 4 by default.
# SBATCH_PARTITION, SBATCH_TIMELIMIT and the like are passed on. If a shard is killed, run it again.
set -euo pipefail
cli=${LOOPSCOPE_CLI:-loopscope-cli}

if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
    exec "$cli" tune "${@:2}" --shard "$SLURM_ARRAY_TASK_ID/$1" --threads "${SLURM_CPUS_PER_TASK:-1}"
elif [[ ${1:-} == merge ]]; then
    exec "$cli" tune "${@:2}" --merge --threads "${SLURM_CPUS_PER_TASK:-1}"
elif [[ ! ${1:-} =~ ^[1-9][0-9]*$ ]]; then
    echo "Usage: $0 SHARDS ARGUMENTS_OF_TUNE..." >&2
    exit 2
fi

cpus=--cpus-per-task=${LOOPSCOPE_CPUS:-4}
shards=$(sbatch --parsable "$cpus" --array="1-$1" "$0" "$@")
sbatch "$cpus" --dependency="afterok:${shards%%;*}" --kill-on-invalid-dep=yes \
    --output=loopscope-tune-%j-merge.log "$0" merge "${@:2}"
