namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>What the sampling switch does to one side's sample, tabulated over the input's level.</summary>
internal sealed class TrackingCurve
{
    private const int Segments = 64;

    // A time constant of this many acquisitions is a switch that is off.
    private const double Off = 1e6;

    private readonly Point[] points = new Point[Segments + 1];
    private readonly double perVolt;

    /// <param name="design">The circuit.</param>
    /// <param name="negligible">The volts of error that are not worth simulating.</param>
    public TrackingCurve(SarDesign design, double negligible)
    {
        var parameters = design.Parameters;
        var circuit = design.Switch;
        double time = design.Acquisition;
        double left =
            parameters.SwitchCapacitance == 0 ? 0
            : parameters.DummySwitch ? parameters.DummyMismatch
            : 1;

        // A sized switch's pedestal in mid-range is an offset, and is trimmed with the comparator's. With bottom-plate
        // sampling that is all of it, for the top plate's switch opens first, and always at the same level.
        bool sized = parameters.SwitchCapacitance is null;
        double trimmed = sized ? circuit.ChannelCharge(parameters.InputMiddle) : 0;
        left = sized && parameters.SamplesOnBottomPlates ? 0 : left;
        perVolt = Segments / parameters.Reference;
        for (int i = 0; i <= Segments; i++)
        {
            double level = design.Levels.Low + (i / perVolt);
            double tau = Math.Min(Off * time, circuit.TimeConstant(design.SwitchLoad, circuit.Conductance(level)));
            double memory = Math.Exp(-time / tau);
            double charge = circuit.ChannelCharge(level) - trimmed;
            points[i] = new Point(memory, tau - ((time + tau) * memory), left * charge / (2 * design.Capacitors.Hold));
        }

        double steepest = Math.PI * parameters.SampleRate * parameters.Span / 2;
        double spread = points.Max(point => point.Lag) - points.Min(point => point.Lag);
        Lags = spread * steepest > negligible;

        Matters =
            Lags
            || points.Max(point => point.Memory) * parameters.Span > negligible
            || points.Max(point => Math.Abs(point.Pedestal)) > (sized ? negligible : 0);
    }

    /// <summary>Whether the sample differs enough from the input to simulate the switch.</summary>
    public bool Matters { get; }

    /// <summary>Whether that takes the input's slope.</summary>
    public bool Lags { get; }

    /// <summary>At so many volts from the middle of a side's range. Beyond the range, as at its end.</summary>
    public Point At(double swing)
    {
        double place = Math.Clamp((swing * perVolt) + (Segments / 2), 0, Segments);
        int index = Math.Min(Segments - 1, (int)place);
        double share = place - index;
        var (low, high) = (points[index], points[index + 1]);
        return new Point(
            double.Lerp(low.Memory, high.Memory, share),
            double.Lerp(low.Lag, high.Lag, share),
            double.Lerp(low.Pedestal, high.Pedestal, share)
        );
    }

    /// <summary>The response of an RC to a ramp, and the charge that the opening switch leaves.</summary>
    /// <param name="Memory">The share of the way from the capacitor's earlier voltage that is not made.</param>
    /// <param name="Lag">The seconds by which it trails a ramp.</param>
    /// <param name="Pedestal">The volts that half of the channel's charge takes off the sample.</param>
    internal readonly record struct Point(double Memory, double Lag, double Pedestal);
}
