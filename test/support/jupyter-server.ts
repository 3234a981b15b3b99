import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { venv } from "./python.js";

export interface Place {
  kernel?: string;
  /** A notebook in the server's folder. Without it, an empty one is made. */
  path?: string;
  app?: "lab" | "notebooks";
}

const SETTINGS = {
  "apputils-extension/notification": { fetchNews: "false", checkForUpdates: false },
  "docmanager-extension/plugin": { autosave: false, renameUntitledFileOnSave: false },
};

/** Starts the real JupyterLab of `.venv` on a free loopback port, with `folder` as its root and its home. */
export async function startServer(folder: string) {
  const [token, home] = [randomUUID(), join(folder, ".jupyter")];
  for (const [name, settings] of Object.entries(SETTINGS)) {
    const file = join(home, "settings/@jupyterlab", `${name}.jupyterlab-settings`);
    mkdirSync(join(file, ".."), { recursive: true });
    writeFileSync(file, JSON.stringify(settings));
  }
  mkdirSync(join(home, "labconfig"), { recursive: true });
  writeFileSync(join(home, "labconfig/page_config.json"), '{ "buildCheck": false }');
  const flags = [
    ...["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", `--IdentityProvider.token=${token}`],
    ...["--LabApp.expose_app_in_browser=True", "--JupyterNotebookApp.expose_app_in_browser=True"],
    ...["--LabApp.extension_manager=readonly", "--LabApp.news_url=", `--ServerApp.root_dir=${folder}`],
    "--LanguageServerManager.autodetect=False",
  ];
  const places = [
    "JUPYTER_CONFIG_DIR",
    "JUPYTER_DATA_DIR",
    "JUPYTER_RUNTIME_DIR",
    "JUPYTERLAB_WORKSPACES_DIR",
    "IPYTHONDIR",
  ];
  const env = {
    ...process.env,
    ...Object.fromEntries(places.map((name) => [name, home])),
    JUPYTERLAB_SETTINGS_DIR: join(home, "settings"),
  };
  const server = spawn(venv("python"), ["-m", "jupyterlab", ...flags], {
    env,
    stdio: ["ignore", "ignore", "pipe"],
  });
  let log = "";
  const listening = new Promise<string>((resolve, reject) => {
    server.stderr.on("data", (chunk) => {
      log = (log + chunk).slice(-20_000);
      const [origin] = /http:\/\/127\.0\.0\.1:[1-9]\d*(?=\/lab)/.exec(log) ?? [];
      if (origin) resolve(origin);
    });
    server.on("exit", () => reject(new Error(`JupyterLab ended:\n${log}`)));
  });
  const origin = await listening;

  return {
    origin,
    urlOf({ kernel = "cytolens", path, app = "lab" }: Place = {}): string {
      const name = path ?? `${randomUUID().slice(0, 8)}.ipynb`;
      const metadata = { kernelspec: { name: kernel, display_name: kernel } };
      const empty = { nbformat: 4, nbformat_minor: 5, metadata, cells: [] };
      if (!path) writeFileSync(join(folder, name), JSON.stringify(empty));
      const place = app === "lab" ? `lab/workspaces/${randomUUID()}/tree` : "notebooks";
      return `${origin}/${place}/${name}?token=${token}`;
    },
    async stop(): Promise<void> {
      server.kill("SIGTERM");
      await once(server, "exit");
    },
  };
}
