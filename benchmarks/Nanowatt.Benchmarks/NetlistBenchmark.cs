using System.Globalization;
using System.Text.RegularExpressions;
using Nanowatt.Blocks.Converters.Sar;
using Nanowatt.Chains;
using Nanowatt.Formats.Chains;
using Nanowatt.Formats.Exports;
using Nanowatt.Signals;

namespace Nanowatt.Benchmarks;

/// <summary>Exported SARs in ngspice against the model, as the rows of the table in docs/export.md.</summary>
internal sealed partial class NetlistBenchmark : Benchmark
{
    private const int Conversions = 2;

    // Process, corner and temperature, and then what differs from the preset `sar` with its sizes set free.
    private static readonly string[] Designs =
    [
        "sky130 tt 27 bits=10 supply=1.8 sample_rate=1M",
        "sky130 ff 85 bits=6 supply=1.8 sample_rate=1k",
        "sky130 ss 27 bits=8 supply=1.2 sample_rate=100k switching=merged",
        "sky130 tt 27 bits=7 supply=0.9 sample_rate=10k",
        "sky130 ff 27 bits=6 supply=0.9 sample_rate=1k switching=merged",
        "sky130 ss -40 bits=6 supply=1.8 sample_rate=5M differential=true switch=complementary",
        "gf180 tt 27 bits=10 supply=1.2 sample_rate=10k switching=merged",
        "gf180 ff 125 bits=9 supply=3.3 sample_rate=1k switching=merged",
        "gf180 ss 27 bits=8 supply=1.8 sample_rate=500k",
        "gf180 ff 27 bits=6 supply=1.2 sample_rate=100k switching=split",
        "gf180 ss -40 bits=7 supply=3.3 sample_rate=2M range=1 switch=nmos",
        "gf180 tt 27 bits=8 supply=1.8 sample_rate=500 bridge_bits=4 clocks=25 unit_capacitance=50f",
    ];

    public override string Name => "netlist";

    public override IEnumerable<string> Run()
    {
        foreach (string design in Designs)
        {
            yield return Row(Design(design), string.Join(' ', design.Split(' ').Skip(6)));
        }

        var hasty = Design("gf180 tt 27 bits=6 supply=1.2 sample_rate=12M");
        double limit = new SarDesign(Parameters(hasty), hasty.Process, channels: 1).HighestRate;
        yield return Row(hasty, $"too fast: the limit is {Quantity.Format(limit, "S/s")}");
        yield return Row(hasty.With("adc.sample_rate", limit / 2), "at half of that limit");
    }

    private static Chain Design(string text)
    {
        string[] words = text.Split(' ');
        string[] free = ["range=auto", "mismatch=auto", "sampling_noise=auto", "unit_capacitance=10f"];
        var chain = Presets
            .Load("sar")
            .With("process.use", words[0])
            .With("process.corner", words[1])
            .With("process.temperature", words[2]);
        return free.Concat(words[3..])
            .Select(setting => setting.Split('='))
            .Aggregate(chain, (design, setting) => design.With($"adc.{setting[0]}", setting[1]));
    }

    private static SarParameters Parameters(Chain chain) => (SarParameters)chain.Blocks[0].Parameters;

    private static string Row(Chain chain, string note)
    {
        var folder = Directory.CreateTempSubdirectory("nanowatt-");
        try
        {
            var (sar, process) = (Parameters(chain), chain.Process);
            string deck = Path.Combine(folder.FullName, "sar.cir");
            var options = new ExportOptions { Models = Data($"pdk/{process.Name}"), Conversions = Conversions };
            var model = Export.Write(chain, deck, options).Metrics;
            string log = Start("ngspice", ["-b", deck], folder.FullName).Out;

            double predicted = model.Number("predicted.power_w")!.Value;
            double watts = Parse(Power().Match(log));
            string[] cells =
            [
                FormattableString.Invariant($"{process.Name} {process.Corner} {process.Temperature} °C"),
                FormattableString.Invariant($"{sar.Bits}"),
                Quantity.Format(sar.Supply, "V"),
                Quantity.Format(sar.SampleRate, "S/s"),
                note,
                Quantity.Format(predicted, "W"),
                Quantity.Format(watts, "W"),
                FormattableString.Invariant($"{100 * ((watts / predicted) - 1):+0;-0;0} %"),
                string.Join(", ", model.Numbers("predicted.codes")),
                string.Join(", ", Code().Matches(log).Select(Parse)),
            ];
            return $"| {string.Join(" | ", cells)} |";
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static double Parse(Match match) => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"power_w = (\S+)")]
    private static partial Regex Power();

    [GeneratedRegex(@"^\d+\t\S+\t(\S+)", RegexOptions.Multiline)]
    private static partial Regex Code();
}
