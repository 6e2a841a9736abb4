/** Of dry air, in J/(kg K). */
const GAS_CONSTANT = 287.05;

/**
 * The density of dry air, from a temperature in °C and a pressure in hPa.
 * @type {import("wakescope").OperatorModule}
 */
export default function airDensity(_options, input) {
  const units = input.kind === "block" ? input.channels.map(({ unit }) => unit) : [];
  const [temperature, pressure] = [units.indexOf("°C"), units.indexOf("hPa")];
  if (temperature < 0 || pressure < 0) throw new Error("its input needs channels in °C and hPa");
  return {
    channels: [{ name: "density", unit: "kg/m3" }],
    rate: input.rate,
    start: () => ({
      push(item) {
        if (item.kind !== "block") return undefined;
        const kelvins = item.values[temperature].map((celsius) => celsius + 273.15);
        const densities = item.values[pressure].map(
          (hectopascals, row) => (100 * hectopascals) / (GAS_CONSTANT * kelvins[row]),
        );
        return { time: item.time, values: [densities] };
      },
    }),
  };
}
