#!/bin/sh
#SBATCH --job-name=slope
#SBATCH --cpus-per-task=1
#SBATCH --mem=2G
#SBATCH --time=02:00:00

# A task of the array computes its own shard. Outside an array, this merges them.
set -eu

if [ -n "${SLURM_ARRAY_TASK_ID:-}" ]; then
    set -- "$@" --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT"
fi

for option in "$@"; do
    case $option in
        --threads | --threads=* | --threads:*) exec slope "$@" ;;
    esac
done

exec slope "$@" --threads "${SLURM_CPUS_PER_TASK:-1}"
