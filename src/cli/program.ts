import { Command, Option } from "commander";
import { VERSION } from "../core/package-files.ts";
import {
  withCampaignFlags,
  withCompareFlags,
  withExportFlags,
  withInitFlags,
  withReportFlags,
} from "./campaign/flags.ts";
import {
  angle,
  count,
  decimalFlag,
  factor,
  length,
  numbers,
  frequency,
  pairs,
  repeated,
  seconds,
  shift,
  seed,
  speed,
  withOutputFlags,
  withPageFlags,
  withTableFlags,
} from "./flags.ts";
import { withBladeFlags, withWakeFlags } from "./wake/flags.ts";

/** Takes the command's argument, if it has one, and then its flags. */
type Action = (...inputs: never[]) => Promise<void>;

const BLADE_HELP = "AeroDyn's blade and airfoil tables, for the rigid and flexible rotors";

/** Every command and its flags. A command's code is loaded only when it runs. */
export function createProgram(): Command {
  const program = new Command("wakescope")
    .description(
      "Acquires, analyses, records and shows wind-turbine wake experiments while they run.",
    )
    .version(VERSION)
    .option("--json", "put only JSON on standard output")
    .option("--verbose", "show a stack trace with an error")
    .configureHelp({ showGlobalOptions: true })
    .exitOverride();

  function command(
    name: string,
    description: string,
    load: () => Promise<Action>,
    parent = program,
  ): Command {
    const self = parent.command(name).description(description);
    return self.action(async () =>
      (await load())(
        ...([...(self.processedArgs as unknown[]), self.optsWithGlobals()] as never[]),
      ),
    );
  }

  withPageFlags(
    command(
      "demo",
      "start a simulator and its rig, and print the page's address",
      async () => (await import("./commands/demo.ts")).demo,
    ),
  )
    .argument(
      "[scenario]",
      "tunnel, dic, bert, metu, metu-winglet, flight, wake, rigid, flexible or flexible-no-gravity",
      "tunnel",
    )
    .option("--no-arm", "leave the simulated turbine for you to arm")
    .option("--rig <file>", "use a copy of this rig, such as one with more outputs")
    .option("--blade <folder>", BLADE_HELP)
    .option("--seed <number>", "the seed of its random numbers", seed, 1);

  withInitFlags(
    command(
      "init",
      "write a commented rig file, or one for your recorded files",
      async () => (await import("./commands/init.ts")).init,
    ),
  );

  command(
    "check",
    "validate a rig, and probe its connections",
    async () => (await import("./commands/check.ts")).check,
  ).argument("<rig>", "a rig file");

  command(
    "ports",
    "list the serial ports",
    async () => (await import("./commands/ports.ts")).ports,
  );

  withOutputFlags(
    command("run", "acquire until stopped", async () => (await import("./commands/run.ts")).run),
  ).argument("<rig>", "a rig file");

  withOutputFlags(
    command(
      "replay",
      "play a run through its own rig, or a changed one",
      async () => (await import("./commands/replay.ts")).replay,
    ),
  )
    .argument("<run>", "a run's folder")
    .option("--speed <factor>", "a multiple of real time, or max", speed, 1)
    .option("--rig <file>", "take the operators and outputs from this rig");

  withTableFlags(
    command(
      "simulate",
      "play a simulated or recorded rig onto real sockets and folders",
      async () => (await import("./commands/simulate.ts")).simulate,
    ),
  )
    .argument(
      "<scenario...>",
      "one of demo's, or a recorded series and any frames or folders of frames",
    )
    .option("--write-rig <file>", "only write a rig that receives it")
    .option("--rig <file>", "send as this rig's udp and folder sources expect")
    .option("--udp <address>", "send packets there instead")
    .option("--folder <path>", "write frames there instead")
    .option("--frame-rate <rate>", "frames per second (default: the rig's, or 1)", frequency)
    .option("--rate <rate>", "samples per second, for a series without a time column", frequency)
    .option("--speed <factor>", "a multiple of real time", factor, 1)
    .option("--duration <time>", "stop after this much simulated time", seconds)
    .option("--blade <folder>", BLADE_HELP)
    .option("--keep", "keep all simulated frames, not only the latest 100")
    .option("--seed <number>", "the seed of the tunnel's random numbers", seed, 1)
    .addOption(
      new Option("--box <follows>", "what dic's box makes of the set-points")
        .choices(["sine", "samples"])
        .default("sine"),
    );

  withTableFlags(
    command(
      "inspect",
      "summarise a series, a PIV frame or a run",
      async () => (await import("./commands/inspect.ts")).inspect,
    ),
  ).argument("<path>", "a file, or a run's folder");

  command(
    "vortices",
    "find the vortices in PIV frames",
    async () => (await import("./commands/vortices.ts")).vortices,
  )
    .argument("<paths...>", "frames, or folders of frames")
    .optionsGroup("Method:")
    .option(
      "--method <name>",
      "fit (default); or the extremum of gamma1, gamma2, vorticity, q, lambda2 or swirl",
    )
    .option("--model <name>", "fit only lambOseen, scully, vatistas, turbulentVatistas or rankine")
    .option(
      "--scheme <name>",
      "forward, backward, richardson, central, circulation or leastSquares",
    )
    .option("--neighbours <number>", "of gamma1 and gamma2: 8, 24, 48, …", count(288))
    .option("--compare", "run the fourteen cases of Soto-Valle et al. beside the method")
    .optionsGroup("Frames:")
    .option("--scale <length>", "of one pixel or unstated unit, such as 0.2mm")
    .option("--dt <time>", "between the two images, for displacements, such as 150us")
    .option("--velocity-scale <speed>", "or of one unstated unit of velocity, such as 1m/s")
    .option(
      "--flip <axis>",
      "mirror x or y, or change the sign of u or v; repeatable",
      repeated(String),
    )
    .option(
      "--shift <text=x,y>",
      "move the frames whose paths hold that text; repeatable",
      repeated(shift),
    )
    .option("--region <left,right,bottom,top>", "analyse only this part", numbers(4))
    .option(
      "--mask <left,right,bottom,top>",
      "leave this part out; repeatable",
      repeated(numbers(4)),
    )
    .optionsGroup("Over all frames:")
    .option("--summary", "add jitter, ages, core growth, mean fields and convergence")
    .option("--out <folder>", "write all that as CSV, with pictures")
    .option(
      "--pictures <number>",
      "how many frames get a picture of their own (default: 10)",
      count(100_000),
    )
    .option("--phase <angle>", "the rotor's phase, if all frames are locked to one", angle)
    .option("--phase-after <text>", "or the text before the phase in each frame's path")
    .option("--blades <number>", "of the rotor (default: 3)", count(99))
    .option("--rotor-speed <speed>", "such as 1348rpm; turns ages into times")
    .option(
      "--rotor-x <number>",
      "the rotor's x in metres, by which a vortex's place tells its age",
      (text) => numbers(1)(text)[0],
    )
    .option(
      "--rate <rate>",
      "frames per second, to follow vortices through frames without times",
      frequency,
    )
    .option("--inflow <number>", "in m/s; the reference of the convergence", factor)
    .option("--density <number>", "in kg/m³, for the induced drag (default: 1.2)", factor);

  withTableFlags(
    command(
      "phase",
      "average a channel by the rotor's phase, the pitch cycle's, or both",
      async () => (await import("./commands/phase.ts")).phase,
    ),
  )
    .argument("<file>", "a series")
    .requiredOption("--channel <name>", "the channel to average")
    .option("--angle <name>", "the channel of the rotor's angle")
    .option("--pulse <name>", "or that of a once-per-revolution pulse")
    .option("--speed <name>", "or that of the rotor speed, best together with --pulse")
    .option("--cycle <name>", "the channel of a pitch that swings")
    .option("--angle-unit <unit>", "deg or rad, if the file does not say")
    .option("--speed-unit <unit>", "rpm, rad/s or Hz, if the file does not say")
    .option("--counts-per-turn <number>", "for an angle in an encoder's counts", factor)
    .addOption(
      new Option("--edge <edge>", "the pulse's edge (default: rising)").choices([
        "rising",
        "falling",
      ]),
    )
    .option("--levels <low,high>", "the pulse's two levels, if it has spikes or hum", numbers(2))
    .option("--offset <angle>", "the azimuth at the pulse, or at the angle 0", angle)
    .option("--trigger <angle>", "also predict the delay from the pulse to this azimuth", angle)
    .option("--bins <number>", "how many bins (default: 36)", count(3600))
    .option("--harmonics <number>", "the highest order (default: 6)", count(24))
    .option("--rate <rate>", "samples per second, for a series without a time column", frequency)
    .option("--out <file>", "also write each sample's phases, as CSV");

  withTableFlags(
    command(
      "wind",
      "work out the wind from an aircraft's probe and motion",
      async () => (await import("./commands/wind.ts")).wind,
    ),
  )
    .argument(
      "<file>",
      "a series with airspeed, attack, sideslip, roll, pitch, heading, east, north, and up or down",
    )
    .option(
      "--columns <role=name,...>",
      "the columns that have other names; also latitude, longitude, height, x, y, the rates, and the flags saturated and outOfRange, whose rows get no wind",
      pairs,
    )
    .addOption(
      new Option("--angle-unit <unit>", "if the file does not say (default: deg)").choices([
        "deg",
        "rad",
      ]),
    )
    .option(
      "--lever-arm <forward,right,down>",
      "metres from the motion sensor to the probe's tip",
      numbers(3),
    )
    .option(
      "--mounting <roll,pitch,yaw>",
      "degrees by which the probe is turned against that sensor",
      numbers(3),
    )
    .option("--delay <time>", "by how much the probe is late, such as 20ms")
    .option(
      "--turbine <latitude,longitude>",
      "the origin of x and y (default: the first position)",
      numbers(2),
    )
    .option("--rate <rate>", "samples per second, for a series without a time column", frequency)
    .option("--out <file>", "write each sample's wind, as CSV");

  withTableFlags(
    command(
      "encounters",
      "find the vortices that a flight has met",
      async () => (await import("./commands/encounters.ts")).encounters,
    ),
  )
    .argument("<file>", "a series with time, x, y, z, u, v and w: east, north and up")
    .option("--method <name>", "fit (default), or dent for the reading of Mauz et al.")
    .option("--drift <name>", "whether vortices move: with the wind, none, or auto (default)")
    .option("--profile <name>", "burnham-hallock, lamb-oseen, or auto (default)")
    .option("--least <number>", "the least circulation that counts, in m²/s (default: 15)", factor)
    .option("--bandwidth <rate>", "the probe's, such as 20Hz")
    .option("--legs", "also sum up each straight leg")
    .option("--rotor-speed <speed>", "such as 9.4rpm, for the legs' predicted circulation")
    .option("--blades <number>", "of the rotor (default: 3)", count(99))
    .option("--thrust-coefficient <number>", "of the rotor (default: 0.8)", factor)
    .option("--rate <rate>", "samples per second, for a series without a time column", frequency)
    .option("--out <folder>", "draw each encounter and leg");

  withWakeFlags(
    command(
      "wake",
      "average particle tracks or volumes, and work out the power left in the wake",
      async () => (await import("./commands/wake.ts")).wake,
    ),
  );

  withBladeFlags(
    command(
      "blade",
      "map a blade's loads by span and azimuth, or read a section's angle of attack",
      async () => (await import("./commands/blade.ts")).blade,
    ),
  );

  withCampaignFlags(
    command(
      "campaign",
      "list recorded runs, and serve a page to go through them",
      async () => (await import("./commands/campaign.ts")).campaign,
    ),
  );

  withExportFlags(
    command(
      "export",
      "write a run's streams as CSV, Parquet, MATLAB, Tecplot or VTK",
      async () => (await import("./commands/export.ts")).exportRun,
    ),
  );

  withReportFlags(
    command(
      "report",
      "write a run's set-up, quality and figures as one HTML file",
      async () => (await import("./commands/report.ts")).report,
    ),
  );

  withCompareFlags(
    command(
      "compare",
      "set runs or cases side by side, with their differences",
      async () => (await import("./commands/compare.ts")).compare,
    ),
  );

  const calibrate = program.command("calibrate").description("fit a sensor's calibration");
  withTableFlags(
    command(
      "strain",
      "fit a strain gauge to the weights that were hung on it",
      async () => (await import("./commands/calibrate-strain.ts")).calibrateStrain,
      calibrate,
    ),
  )
    .argument("<file>", "a table of loads and readings")
    .option("--load <name>", "the column of the masses, forces or moments")
    .option("--reading <name>", "the column of the gauge's readings")
    .option("--load-unit <unit>", "kg, g, N or Nm, if the file does not say")
    .option(
      "--arm <length>",
      "from the gauges to where the weight pulls; with its unit; gives a moment",
      length,
    )
    .option("--gravity <number>", "in m/s²", factor, 9.80665)
    .option("--degree <number>", "of the polynomial", count(5), 1)
    .option("--out <file>", "write the calibration, for a rig to use");

  command(
    "probe",
    "fit a five-hole probe to its wind-tunnel grid",
    async () => (await import("./commands/calibrate-probe.ts")).calibrateProbe,
    calibrate,
  )
    .argument(
      "<files...>",
      "tables in attack and sideslip or in cone and roll, or Aeroprobe's files; several are combined",
    )
    .option("--attack <name>", "the column of the angle of attack")
    .option("--sideslip <name>", "the column of the sideslip")
    .option("--cone <name>", "the column of the flow's angle off the axis, in place of those two")
    .option("--roll <name>", "and that of its direction: 0° from below, 90° from the right")
    .option("--differential", "the side ports' columns are differences to the centre port")
    .option(
      "--ports <names>",
      "the five ports' columns, or four differences', in any order, with commas between them",
      (text) => text.split(","),
    )
    .option("--dynamic-pressure <name>", "the column of the tunnel's dynamic pressure")
    .addOption(decimalFlag())
    .option("--degree <number>", "of the polynomials (default: by cross-validation)", count(11))
    .option("--out <file>", "write the calibration, for a rig to use");

  command(
    "backfill",
    "upload runs to InfluxDB; safe to repeat",
    async () => (await import("./commands/backfill.ts")).backfill,
  )
    .argument("<runs...>", "runs' folders")
    .option("--rig <file>", "use this rig's influx output, not the run's own")
    .option("--url <address>", "use this server, with the token in INFLUX_TOKEN")
    .option("--database <name>", "the database or bucket (default: the rig's, or wakescope)")
    .option("--org <name>", "the organisation, in 2.x")
    .option("--username <name>", "for 1.x, with the password in INFLUX_PASSWORD")
    .option("--every-sample", "do not summarise fast streams")
    .option("--all", "also send what was sent before");

  command(
    "dashboards",
    "write Grafana dashboards for a rig's channels",
    async () => (await import("./commands/dashboards.ts")).dashboards,
  )
    .argument("<rig>", "a rig file")
    .option("--out <folder>", "where to write them", "grafana");

  command(
    "worker",
    "analyse PIV frames for rigs on other computers",
    async () => (await import("./commands/worker.ts")).worker,
  )
    .argument("<url>", "the MQTT 5 broker, such as mqtt://hub:1883")
    .option("--threads <number>", "frames at a time (default: one per core)", count(256))
    .option("--prefix <topic>", "as in the rig's workers (default: wakescope)")
    .option("--username <name>", "with the password in MQTT_PASSWORD")
    .option("--ca <file>", "the authority to trust, for mqtts")
    .option("--cert <file>", "this computer's certificate")
    .option("--key <file>", "that certificate's key");

  return program;
}
