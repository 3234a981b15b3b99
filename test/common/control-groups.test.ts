import { expect, test, vi } from "vitest";
import { grantedCores, grantedMemory } from "../../src/common/resources.node.js";

const system = vi.hoisted(() => ({ files: {} as Record<string, string> }));
vi.mock("node:os", () => ({ availableParallelism: () => 64, totalmem: () => 2 ** 39 }));
vi.mock("node:fs", () => ({
  readFileSync(path: string) {
    if (path in system.files) return `${system.files[path]}\n`;
    throw new Error("ENOENT");
  },
}));
vi.spyOn(process, "constrainedMemory").mockReturnValue(0);

// The files are as the Linux kernel's manual describes them.
test.each([
  ["no group", {}, 64, 2 ** 39],
  [
    "version 2, limited above the task's own group",
    {
      "/proc/self/cgroup": "0::/slurm/job_7/task_0",
      "/sys/fs/cgroup/slurm/job_7/task_0/cpu.max": "max 100000",
      "/sys/fs/cgroup/slurm/job_7/task_0/memory.max": "max",
      "/sys/fs/cgroup/slurm/job_7/cpu.max": "250000 100000",
      "/sys/fs/cgroup/slurm/job_7/memory.max": "4000000000",
    },
    3,
    4e9,
  ],
  [
    "version 1, in a container that sees only its own group",
    {
      "/proc/self/cgroup": "5:memory:/docker/a1\n4:cpu,cpuacct:/docker/a1\n3:cpuset:/docker/a1",
      "/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": "200000",
      "/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000",
      "/sys/fs/cgroup/memory/memory.limit_in_bytes": "2000000000",
    },
    2,
    2e9,
  ],
  [
    "version 1, without limits",
    {
      "/proc/self/cgroup": "5:memory:/\n4:cpu:/",
      "/sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1",
      "/sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000",
      "/sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712",
    },
    64,
    2 ** 39,
  ],
])("the grant under %s", (_, files, cores, memory) => {
  system.files = files;
  expect([grantedCores(), grantedMemory()]).toEqual([cores, memory]);
});
