using Nanowatt.Blocks.Converters.Sar;
using Nanowatt.Circuits;
using Nanowatt.Processes;
using Nanowatt.Signals;

namespace Nanowatt.Benchmarks.Survey;

/// <summary>
/// The feasible designs for a chip on a grid, with SNDR from a noise budget and not from simulation. They are found
/// once, and can then be priced for any <see cref="SarLayout"/>.
/// </summary>
internal sealed class SarCandidates
{
    private const int Supplies = 10;
    private const double UnitStep = 1.5;

    private readonly List<Energies> found = [];
    private readonly SurveyChip chip;

    /// <param name="chip">The chip.</param>
    /// <param name="freeSupply">Whether a supply that the survey leaves blank is free, or the node's usual one.</param>
    public SarCandidates(SurveyChip chip, bool freeSupply)
    {
        this.chip = chip;
        var process = chip.Start.Process;
        double least = Logic.LeastSupply(process);
        double[] supplies =
            chip.Supply is null && freeSupply
                ?
                [
                    .. Enumerable
                        .Range(0, Supplies + 1)
                        .Select(i => least * Math.Pow(process.Supply / least, (double)i / Supplies)),
                ]
                : [chip.Supply ?? process.Supply];
        int fewest = (int)Math.Ceiling((chip.Sndr - 1.76) / 6.02);
        var designs =
            from switching in new[] { Switching.Conventional, Switching.Merged }
            from bits in Enumerable.Range(fewest, 3)
            where bits <= 14
            from supply in supplies
            select new SarParameters
            {
                Switching = switching,
                Bits = bits,
                Supply = supply,
                Range = null,
                SampleRate = chip.Rate,
            };
        foreach (var design in designs)
        {
            TryUnits(design, process);
        }
    }

    /// <summary>The least power over the published one; infinite if there is no design.</summary>
    public double Ratio(SarLayout layout)
    {
        double least = double.PositiveInfinity;
        foreach (var (gates, rest, leakage, pace) in found)
        {
            least = Math.Min(least, gates + rest + leakage + layout.Overhead(gates, rest, pace));
        }

        return least * chip.Rate / chip.Power;
    }

    // The mean over a full-scale sine, in units of C·Vref.
    private static double ReferenceCharge(SarParameters design)
    {
        const int Phases = 32;
        var dac = new CapacitorDac(design, 0, 1, new NoiseStream(1));
        return Enumerable
            .Range(0, Phases)
            .Average(i =>
                dac.ReferenceCharge((int)Math.ScaleB(1 + Math.Cos(Math.PI * (i + 0.5) / Phases), design.Bits - 1))
            );
    }

    private void TryUnits(SarParameters design, Process process)
    {
        double charge = ReferenceCharge(design);
        double step = Math.ScaleB(design.Span, -design.Bits);
        double budget = design.Span * design.Span / 8 / Math.Pow(10, chip.Sndr / 10);
        for (double unit = process.Rules.LeastCapacitor; unit < 200e-15; unit *= UnitStep)
        {
            // The comparator gets what quantisation, mismatch and kT/C leave.
            var sizing = SarSizing.Of(design with { UnitCapacitance = unit }, process);
            double mismatch = Math.ScaleB(sizing.Mismatch * sizing.Mismatch, design.Bits) / 8;
            double left = budget - (step * step * ((1.0 / 12) + mismatch)) - (design.Arrays * process.KT / sizing.Hold);
            if (left <= 0)
            {
                continue;
            }

            var circuit = new SarDesign(
                design with
                {
                    UnitCapacitance = unit,
                    ComparatorNoise = Math.Sqrt(left),
                },
                process,
                1
            );
            if (circuit.HighestRate >= chip.Rate && circuit.Comparator.InputCapacitance <= sizing.Hold / 2)
            {
                found.Add(
                    new Energies(
                        circuit.LogicEnergy + circuit.SwitchEnergy,
                        (design.Bits * circuit.Comparator.Energy) + (charge * unit * design.Supply * design.Supply),
                        circuit.LeakagePower / chip.Rate,
                        circuit.Pace
                    )
                );
            }
        }
    }

    // Joules of a conversion in the bare netlist.
    private readonly record struct Energies(double Gates, double Rest, double Leakage, double Pace);
}
