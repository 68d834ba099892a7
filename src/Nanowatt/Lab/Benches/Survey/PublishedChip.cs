using System.Globalization;
using Nanowatt.Measurements.Tones;

namespace Nanowatt.Benches.Survey;

/// <summary>A converter of the survey. Its rate is twice its band, and its node is in nanometres.</summary>
internal sealed record PublishedChip(
    int Year,
    string Family,
    double Node,
    double Rate,
    double Sndr,
    double Power,
    double Oversampling
)
{
    /// <summary>Joules for each Nyquist sample.</summary>
    public double Energy => Power / Rate;

    public double Walden => Merit.Walden!.Value;

    public double Schreier => Merit.Schreier!.Value;

    private Merit Merit => new(Power, Sndr, Rate / 2);

    /// <summary>Reads an entry of <see cref="SurveyData.Chips"/>.</summary>
    public static PublishedChip Parse(string entry)
    {
        string[] fields = entry.Split(' ');
        double Number(int index) => double.Parse(fields[index], CultureInfo.InvariantCulture);
        string family = fields[1] switch
        {
            "S" => "SAR",
            "P" => "pipeline",
            "D" => "sigma-delta",
            "F" => "flash or folding",
            _ => "other",
        };
        return new PublishedChip((int)Number(0), family, Number(2), Number(3), Number(4), Number(5), Number(6));
    }
}
