using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Studies;

/// <summary>The dies that passed, of those tried, with Wilson's 95 % confidence interval.</summary>
internal readonly record struct Yield(int Passed, int Dies)
{
    private const double Z = 1.959963984540054;

    public double Share => (double)Passed / Dies;

    public double Low => Passed == 0 ? 0 : Bound(-1);

    public double High => Passed == Dies ? 1 : Bound(1);

    /// <summary>The most dies that may fail at a target yield.</summary>
    public static int Allowance(int dies, double target) => dies - (int)Math.Ceiling((target * dies) - 1e-9);

    /// <summary>Sets the yield's keys; to null where there is none.</summary>
    public static Metrics Write(Metrics group, Yield? yield) =>
        group.Set("yield", yield?.Share).Set("yield_low", yield?.Low).Set("yield_high", yield?.High);

    public bool Meets(double target) => Dies - Passed <= Allowance(Dies, target);

    public override string ToString() =>
        Dies == 1
            ? Passed == 1
                ? "passes"
                : "fails"
            : $"{Quantity.Percent(Share)} ({Quantity.Fixed(100 * Low, "")} to {Quantity.Percent(High)})";

    private double Bound(int side) =>
        (Passed + (Z * Z / 2) + (side * Z * Math.Sqrt((Share * (Dies - Passed)) + (Z * Z / 4)))) / (Dies + (Z * Z));
}
