using Nanowatt.Chains;
using Nanowatt.Signals;

namespace Nanowatt.Studies;

/// <summary>What a figure's key says about it: a key ends in its unit.</summary>
internal static class MetricKey
{
    public const string Power = "power.total_w";

    private static readonly (string Ending, string Unit)[] Endings =
    [
        ("bits_per_s", "bit/s"),
        ("_per_s", "/s"),
        ("_per_min", "/min"),
        ("_per_hour", "/h"),
        ("_db", "dB"),
        ("_dbfs", "dBFS"),
        ("_w", "W"),
        ("_j", "J"),
        ("_per_root_hz", ""),
        ("_hz", "Hz"),
        ("_lsb", "LSB"),
        ("_percent", "%"),
        ("_s", "s"),
        ("_v", "V"),
        ("_a", "A"),
        ("_f", "F"),
        ("_ohm", "Ω"),
        ("_pa", "Pa"),
        ("_days", "days"),
    ];

    public static bool IsPower(string key) => key.StartsWith("power.", StringComparison.Ordinal);

    /// <summary>Whether it is the feasibility, the area or a size.</summary>
    public static bool IsOfDesign(string key) => DesignFinding.Keys.Contains(key.Split('.')[0]);

    public static string Unit(string key) =>
        IsPower(key)
            ? "W"
            : Array.Find(Endings, known => key.EndsWith(known.Ending, StringComparison.Ordinal)).Unit ?? "";

    /// <summary>Whether it is a figure of a detector of beats, apneas or breaths.</summary>
    public static bool IsClinical(string key) => key.Split('.', '_')[0] is "qrs" or "apnea" or "breath";

    /// <summary>A figure's value as people read it.</summary>
    public static string Show(string key, double? value, int digits = 4) =>
        Unit(key) switch
        {
            "days" => value is { } days && double.IsFinite(days) ? $"{Quantity.Format(days, "", digits)} days" : "n/a",
            "" => Quantity.Format(value, "", digits + 1),
            var unit => Quantity.Format(value, unit, digits),
        };
}
