using Nanowatt.Blocks.Converters.Sar;
using Nanowatt.Processes;

namespace Nanowatt.Benchmarks.Survey;

/// <summary>Noise-shaping SARs on a grid, whose capacitors and comparator are sized by the noise budget.</summary>
internal static class ShapingCandidates
{
    // The comparator's share of the noise that quantisation leaves.
    private static readonly double[] Shares = [0.03, 0.15, 0.5];

    /// <summary>Those that should reach an SNDR with a full-scale tone.</summary>
    /// <param name="start">The rate and the supplies.</param>
    /// <param name="process">The process.</param>
    /// <param name="sndr">The SNDR in the band, with an ideal filter.</param>
    public static IEnumerable<Candidate> For(NoiseShapingParameters start, Process process, double sndr)
    {
        var passive = start with { Loop = ShapingKind.Passive };
        var feedback = start with { Loop = ShapingKind.ErrorFeedback };
        NoiseShapingParameters[] loops =
        [
            passive with
            {
                Order = 1,
                IntegratorRatio = 3,
            },
            passive with
            {
                Order = 2,
                IntegratorRatio = 1,
            },
            passive with
            {
                Order = 2,
                IntegratorRatio = 3,
            },
            feedback with
            {
                Order = 1,
                ResidueGain = 8,
            },
            feedback with
            {
                Order = 2,
                ResidueGain = 8,
            },
            feedback with
            {
                Order = 2,
                ResidueGain = 12,
            },
        ];
        return from loop in loops
            from power in Enumerable.Range(2, 9)
            from bits in Enumerable.Range(6, 7)
            from top in Enumerable.Range(3, 2)
            from design in Size(
                loop with
                {
                    Oversampling = 1 << power,
                    QuantiserBits = bits,
                    AveragedBits = top,
                },
                process,
                sndr
            )
            where design.Sar.HighestRate >= design.Sar.Rate
            select Price(design);
    }

    // The noise power is a floor, a part that falls with the unit capacitor, and the comparator's.
    private static IEnumerable<ShapingDesign> Size(NoiseShapingParameters given, Process process, double sndr)
    {
        const double Unit = 1e-14;
        const double Comparator = 1e-3;
        ShapingDesign With(double unit, double noise) =>
            new(given with { UnitCapacitance = unit, ComparatorNoise = noise }, process);
        double Variance(double unit, double noise) => Math.Pow(With(unit, noise).Noise, 2);

        double quiet = Variance(Unit, 0);
        double ofUnit = 2 * (quiet - Variance(2 * Unit, 0));
        double left = (given.InputRange * given.InputRange / 8 / Math.Pow(10, sndr / 10)) - (quiet - ofUnit);
        if (left <= 0)
        {
            return [];
        }

        double ofComparator = Variance(Unit, Comparator) - quiet;

        // Noise of several steps would overload the search, which a linear budget does not see.
        double most = Math.ScaleB(given.Span, -given.QuantiserBits);
        return from share in Shares
            let unit = Math.Max(process.Rules.LeastCapacitor, Unit * ofUnit / ((1 - share) * left))
            where unit <= 1e-9
            select With(unit, Math.Min(most, Comparator * Math.Sqrt(share * left / ofComparator)));
    }

    // For a full-scale sine, without the decimator.
    private static Candidate Price(ShapingDesign design)
    {
        const int Phases = 8;
        int bits = design.Parameters.QuantiserBits;
        int Word(int phase) => (int)Math.ScaleB(1 + Math.Cos(Math.PI * (phase + 0.5) / Phases), bits - 1);

        var meter = new ShapingEnergy(design);
        meter.Count([.. Enumerable.Range(0, Phases).Select(Word)]);
        double charge = meter.Charge();
        double Power(double overhead) =>
            design.Energies(charge, overhead).Sum(part => part.Joules) * design.Parameters.Clock;

        return new Candidate(design.Parameters, Power(0) + design.LeakagePower, Power(1) - Power(0));
    }

    /// <summary>A design, the watts of its bare analog parts, and those of the rest.</summary>
    internal sealed record Candidate(NoiseShapingParameters Design, double Rest, double Analog)
    {
        public double Power(double overhead) => Rest + (overhead * Analog);
    }
}
