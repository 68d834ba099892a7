using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Studies;

/// <summary>The dies that passed, of those tried, with Wilson's 95 % confidence interval.</summary>
public sealed class Yield
{
    private const double Z = 1.959963984540054;

    internal Yield(int passed, int dies)
    {
        Passed = passed;
        Dies = dies;
    }

    /// <summary>How many dies met every requirement.</summary>
    public int Passed { get; }

    /// <summary>How many dies were tried.</summary>
    public int Dies { get; }

    /// <summary>The share that passed, 0 to 1.</summary>
    public double Share => (double)Passed / Dies;

    /// <summary>The lower end of the interval.</summary>
    public double Low => Passed == 0 ? 0 : Bound(-1);

    /// <summary>The upper end of the interval.</summary>
    public double High => Passed == Dies ? 1 : Bound(1);

    /// <summary>The share with its interval; for one die, "passes" or "fails".</summary>
    public override string ToString()
    {
        if (Dies == 1)
        {
            return Passed == 1 ? "passes" : "fails";
        }

        return $"{Quantity.Percent(Share)} ({Quantity.Fixed(100 * Low, "")} to {Quantity.Percent(High)})";
    }

    /// <summary>The most dies that may fail at a target yield.</summary>
    internal static int Allowance(int dies, double target) => dies - (int)Math.Ceiling((target * dies) - 1e-9);

    /// <summary>The yield's JSON keys, which are null where there is none.</summary>
    internal static Metrics Write(Metrics group, Yield? yield) =>
        group.Set("yield", yield?.Share).Set("yield_low", yield?.Low).Set("yield_high", yield?.High);

    internal bool Meets(double target) => Dies - Passed <= Allowance(Dies, target);

    private double Bound(int side) =>
        (Passed + (Z * Z / 2) + (side * Z * Math.Sqrt((Share * (Dies - Passed)) + (Z * Z / 4)))) / (Dies + (Z * Z));
}
