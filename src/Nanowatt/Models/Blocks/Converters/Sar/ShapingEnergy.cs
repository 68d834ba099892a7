using System.Runtime.CompilerServices;
using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>Counts the decisions made, and books the energy that they took.</summary>
internal sealed class ShapingEnergy(ShapingDesign design)
{
    // The later decisions move under 2 % of the array, so one pattern of them stands for all.
    private const int MostTallied = 6;

    private readonly int untallied = Math.Max(0, design.Parameters.QuantiserBits - MostTallied);
    private readonly long[] tally = new long[1 << MostTallied];

    /// <summary>The mean charge of a conversion from the reference, in units of C·Vref.</summary>
    public double Charge()
    {
        var dac = new CapacitorDac(design.Sar.Parameters, 0, 1, new NoiseStream(0));
        double charge = 0;
        for (int top = 0; top < tally.Length; top++)
        {
            charge += tally[top] == 0 ? 0 : tally[top] * dac.ReferenceCharge(((2 * top) + 1) << untallied);
        }

        return charge / Math.Max(1, tally.Sum());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Count(ReadOnlySpan<int> words)
    {
        foreach (int word in words)
        {
            tally[word >> untallied]++;
        }
    }

    public void Book(BlockContext context)
    {
        var given = design.Parameters;
        var sar = design.Sar;
        int channels = context.Input.Channels.Count;
        long conversions = tally.Sum();
        double charge = Charge();
        foreach (var (part, joules) in design.Energies(charge).Where(energy => energy.Joules > 0))
        {
            context.Energy(part).Spend(conversions * joules);
        }

        context.Energy("logic").Draw(channels * design.LeakagePower);
        context.Energy("decimator").Draw(channels * design.DecimatorPower);

        // They must be as pure as the output, which is far finer than the array's step.
        double resolution = Math.Clamp(Math.Log2(given.Span / design.Noise / Math.Sqrt(12)), 1, given.Bits);
        new Surroundings(given.Supply, resolution, given.SampleRate / 2)
        {
            Range = sar.Parameters.Reference,
            ReferenceLoad = channels * charge * sar.Capacitors.Unit * sar.Parameters.Reference * given.Clock,
            Clock = 1 / sar.ClockPeriod,
            InputCapacitance = channels * 2 * sar.Capacitors.Hold,
            Acquisition = sar.Acquisition,
        }.Book(context);
    }
}
