using System.Runtime.CompilerServices;
using Nanowatt.Chains;
using Nanowatt.Results;
using Nanowatt.Signals;
using Nanowatt.Vitals;

namespace Nanowatt.Blocks.FrontEnds.Hysteresis;

/// <summary>
/// Gives an edge each time that the input crosses the far side of the window, at a time solved between the samples.
/// </summary>
internal sealed class HysteresisComparator : Block
{
    // Volts: the middle of the chip's range, for a recording in which nobody breathes.
    private const double UsualWindow = 0.1;

    private readonly SignalInfo input;
    private readonly Chunk edges;
    private readonly WindowFinding window;
    private readonly double offset;
    private double previous;
    private bool high;

    public HysteresisComparator(HysteresisParameters comparator, BlockContext context)
    {
        input = context.Input;
        edges = new Chunk(input.Detected("edge", bitsPerEvent: 1));
        var circuit = new HysteresisCircuit(context.Design<HysteresisParameters>(), context.Process);
        offset = (comparator.ComparatorOffset ?? circuit.Offset) * context.Random.Fork("offset").Normal(0);
        previous = offset;
        double trip = comparator.Window ?? TripFor(comparator.WindowShare, context);
        window = new WindowFinding(trip, comparator.TailCurrent(trip));
        if (context.Run.ChecksDesign)
        {
            circuit.Report(context, trip);
        }

        // The output stage mirrors the tail current.
        context.Energy("bias").Draw(2 * comparator.Supply * window.TailCurrent);
    }

    public override SignalInfo Output => edges.Info;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Chunk Process(Chunk piece)
    {
        edges.Begin();
        var volts = piece[0];
        double upper = offset + window.Trip;
        double lower = offset - window.Trip;
        double before = previous;
        for (int i = 0; i < volts.Length; i++)
        {
            if (high ? volts[i] < lower : volts[i] > upper)
            {
                double since = (volts[i] - (high ? lower : upper)) / (volts[i] - before);
                high = !high;
                edges.AddEvent(input.TimeOf(Math.Max(0, piece.Position + i - since)), high ? 1 : 0);
            }

            before = volts[i];
        }

        previous = before;
        return edges;
    }

    public override IEnumerable<Finding> Findings() => [window];

    // The bias resistor is chosen for the sleeper once, and then stays for the night.
    private static double TripFor(double share, BlockContext context)
    {
        var (channel, scale) = context.Run.Lead;
        double normal = context.Run.Recording is { } recording
            ? NormalBreathing.Of(recording, channel) * Math.Abs(scale * context.Input.Gain)
            : 0;
        if (normal == 0)
        {
            context.Warn(
                $"no breathing was found to set the window by, so it is ±{Quantity.Format(UsualWindow, "V")}. "
                    + "Set it with `window`."
            );
        }

        return normal > 0 ? share * normal / 2 : UsualWindow;
    }
}
