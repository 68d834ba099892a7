using System.Runtime.CompilerServices;
using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Parameters;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Digital.LimbLeads;

[BlockType(
    "limb-leads",
    BlockRole.Digital,
    "Adds lead III to leads I and II by Einthoven's law, and finds the heart's frontal axis."
)]
internal sealed record LimbLeadParameters : LogicParameters
{
    [Parameter("The corner that removes the baseline before the axis is found.", Unit = "Hz", Min = 0.1, Max = 10)]
    public double HighPass { get; init; } = 1.5;

    [Parameter(
        "The energy of one multiply and add on the chip; auto takes it from the process. "
            + "With 0 the work is done off the chip, and costs nothing.",
        Unit = "J",
        Max = 1e-6
    )]
    public double? EnergyPerOperation { get; init; } = 0;

    public override bool TakesManyChannels => true;

    public override Block Build(BlockContext context) => new LeadCombiner(this, context);
}

/// <summary>
/// The axis is the direction of the heart's vector, weighted by its square so that the QRS complexes decide it.
/// </summary>
internal sealed class LeadCombiner : Block
{
    // For each sample: the difference and its scale, two filters of two products, the weight's two, and the two sums.
    private const int Operations = 10;

    private readonly SignalInfo leads;
    private readonly int first;
    private readonly int second;
    private readonly Chunk? output;
    private Biquad leftFilter;
    private Biquad downFilter;
    private double left;
    private double down;

    public LeadCombiner(LimbLeadParameters parameters, BlockContext context)
    {
        leads = context.Input;
        first = IndexOf("I");
        second = IndexOf("II");
        leftFilter = Biquad.FirstOrderHighPass(parameters.HighPass, leads.Rate);
        downFilter = leftFilter;
        if (first < 0 || second < 0)
        {
            context.Warn(
                $"it needs leads I and II but got {string.Join(", ", leads.Channels)}, "
                    + "so there is no lead III and no axis. Choose them with --channel."
            );
            return;
        }

        if (parameters.EnergyPerOperation != 0)
        {
            int bits = Workload.BitsOf(leads);
            var work = new Workload(bits, Operations * leads.Rate) { CoefficientBits = bits, MemoryBits = 4 * 32 };
            double energy = new Datapath(context, work).Book("energy_per_operation", parameters.EnergyPerOperation);
            context.Energy("logic").Draw(energy * work.Rate);
        }

        output = new Chunk(
            leads.Scaled(1 / leads.Gain, "V") with
            {
                Offset = 0,
                Channels = [.. leads.Channels, "III"],
                BitsPerSample = leads.BitsPerSample,
            }
        );
    }

    public override SignalInfo Output => output?.Info ?? leads;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Chunk Process(Chunk input)
    {
        if (output is null)
        {
            return input;
        }

        output.Begin(input.Length);
        for (int channel = 0; channel < input.Channels; channel++)
        {
            for (int i = 0; i < input.Length; i++)
            {
                output[channel][i] = leads.ToSource(input[channel][i]);
            }
        }

        Span<double> one = output[first];
        Span<double> two = output[second];
        Span<double> three = output[input.Channels];
        for (int i = 0; i < three.Length; i++)
        {
            three[i] = two[i] - one[i];
            double x = one[i];
            double y = (two[i] + three[i]) / Math.Sqrt(3);
            (x, y) =
                input.Position + i == 0
                    ? (leftFilter.Settle(x), downFilter.Settle(y))
                    : (leftFilter.Step(x), downFilter.Step(y));
            double weight = (x * x) + (y * y);
            left += x * weight;
            down += y * weight;
        }

        return output;
    }

    public override IEnumerable<Finding> Findings() =>
        [new AxisFinding(left == 0 && down == 0 ? null : double.RadiansToDegrees(Math.Atan2(down, left)))];

    private int IndexOf(string lead) => leads.Channels.ToList().FindIndex(name => IsLead(name, lead));

    // A lead may be named "II", "MLII", "Lead II" or "ECG_II".
    private static bool IsLead(string name, string lead)
    {
        string word = name.Trim().ToUpperInvariant().Split(' ', '_')[^1];
        return word == lead || word == "ML" + lead;
    }
}
