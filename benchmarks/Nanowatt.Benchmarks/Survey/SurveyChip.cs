using System.Globalization;
using Nanowatt.Chains;
using Nanowatt.Formats.Chains;

namespace Nanowatt.Benchmarks.Survey;

/// <summary>A published converter: a row of Murmann's ADC survey.</summary>
internal sealed record SurveyChip(string Paper, int Nanometres, double? Supply, double Rate, double Sndr, double Power)
{
    /// <summary>The preset `sar` in its node, at its rate, and on its supply or else the node's usual one.</summary>
    public Chain Start
    {
        get
        {
            var chain = Presets.Load("sar").With("process.use", $"{Nanometres}nm").With("adc.sample_rate", Rate);
            return chain.With("adc.supply", Supply ?? chain.Process.Supply);
        }
    }

    /// <summary>The SARs without oversampling, of 28 to 350 nm and 40 to 75 dB, up to 100 MS/s.</summary>
    public static List<SurveyChip> PlainSars(string path)
    {
        string[] lines = File.ReadAllLines(path);
        string[] header = lines[0].Split(',');
        List<SurveyChip> chips = [];

        // Only an architecture with a comma, which is no plain SAR, and the title are quoted.
        foreach (string[] cells in lines.Skip(1).Select(line => line.Split(',')))
        {
            string Text(string column) => cells[Array.IndexOf(header, column)];
            double? Number(string column) =>
                double.TryParse(Text(column), CultureInfo.InvariantCulture, out double number) ? number : null;

            if (
                Text("architecture") == "SAR"
                && Number("osr") is null or 1
                && Number("node_um") is >= 0.028 and <= 0.35 and var node
                && Number("sndr_db") is >= 40 and <= 75 and var sndr
                && Number("nyquist_rate_hz") is <= 1e8 and var rate
                && Number("power_w") is { } power
            )
            {
                string paper = $"{Text("year")} {Text("paper")}";
                chips.Add(new(paper, (int)Math.Round(1000 * node), Number("supply_v"), rate, sndr, power));
            }
        }

        return chips;
    }
}
