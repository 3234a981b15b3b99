// What this process may use. On a cluster's node that is far less than the machine has, and often nothing enforces it.
import { readFileSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { posix } from "node:path";

/** Slurm's, PBS's, LSF's and Grid Engine's. */
const CORE_GRANTS = ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NCPUS", "LSB_DJOB_NUMPROC", "NSLOTS"];

/** Slurm writes 0 for all of a node's memory. */
const orNoLimit = (value: unknown): number => (Number(value) > 0 ? Number(value) : Number.POSITIVE_INFINITY);

function systemFile(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/**
 * The folders of this process's control group, in both versions, and of all groups above it. Slurm and systemd set
 * their limits on one of those, where Node does not look.
 */
function controlGroups(controller: "cpu" | "memory"): string[] {
  return systemFile("/proc/self/cgroup")
    .split("\n")
    .flatMap((line) => {
      const [, controllers, path = ""] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
      if (controllers !== "" && !controllers?.split(",").includes(controller)) return [];
      const steps = path.split("/");
      return steps.map((_, last) => posix.join("/sys/fs/cgroup", controllers, ...steps.slice(0, last + 1)));
    });
}

function coreQuotas(): number[] {
  return controlGroups("cpu").map((group) => {
    const read = (name: string): string => systemFile(`${group}/cpu.${name}`);
    const [quota, period] = (read("max") || `${read("cfs_quota_us")} ${read("cfs_period_us")}`).split(" ");
    return Number(quota) / Number(period);
  });
}

function memoryLimits(): string[] {
  return controlGroups("memory").flatMap((group) =>
    ["max", "high", "limit_in_bytes"].map((name) => systemFile(`${group}/memory.${name}`)),
  );
}

export function grantedCores(): number {
  const grants = [...CORE_GRANTS.map((name) => process.env[name]), ...coreQuotas()];
  return Math.ceil(Math.min(availableParallelism(), ...grants.map(orNoLimit)));
}

/** In bytes, as `ulimit -v` sets it. */
function addressSpaceLimit(): number {
  return orNoLimit(/^Max address space\s+(\d+)/m.exec(systemFile("/proc/self/limits"))?.[1]);
}

/** In bytes. */
export function grantedMemory(): number {
  const { SLURM_MEM_PER_NODE, SLURM_MEM_PER_CPU, SLURM_CPUS_ON_NODE } = process.env;
  const mebibytes = [
    SLURM_MEM_PER_NODE,
    Number(SLURM_MEM_PER_CPU) * Number(SLURM_CPUS_ON_NODE ?? grantedCores()),
  ];
  return Math.min(
    totalmem(),
    ...[process.constrainedMemory(), ...memoryLimits()].map(orNoLimit),
    addressSpaceLimit(),
    ...mebibytes.map((each) => orNoLimit(each) * 2 ** 20),
  );
}

/** Without it, each WebAssembly memory reserves 10 GB of addresses. */
export const SMALL_WASM_FLAG = "--disable-wasm-trap-handler";

export function needsSmallWasm(): boolean {
  const isSet = [...process.execArgv, process.env.NODE_OPTIONS].join(" ").includes(SMALL_WASM_FLAG);
  return !isSet && Number.isFinite(addressSpaceLimit());
}
