using Nanowatt.Processes;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.Pipeline.Sizing;

/// <summary>
/// The clock receiver, a pair that squares a sine, and the chain of inverters behind it that keeps the phases apart.
/// </summary>
internal sealed class ClockDesign(PipelineParameters design, Process process)
{
    /// <summary>The load of each inverter in the chain, in unit inverters.</summary>
    public const double GeneratorLoad = 64;

    // FO4 delays to part the phases, decode the thermometer code and drive the DAC's switches.
    private const double DecodingDepth = 6;

    // A latch has the time to resolve this share of the reference.
    private const double Metastable = 1e-4;

    public double LeastDeadTime { get; } = LeastDeadTimeAt(design, process);

    public double DeadTime => design.DeadTime ?? LeastDeadTime;

    /// <summary>Each inverter's delay is uncertain by one over the root of the electrons that it moves.</summary>
    public double GeneratorJitter
    {
        get
        {
            var gate = process.GateAt(design.Supply);
            double electrons = GeneratorLoad * gate.Capacitance * design.Supply / Physics.ElectronCharge;
            return Math.Min(0.1 / design.SampleRate, Math.Sqrt(DeadTime * gate.Fo4Delay / electrons));
        }
    }

    /// <summary>The jitter of both together; null if neither it nor the receiver's current is given.</summary>
    public double? Jitter =>
        design.ClockCurrent is { } current
            ? design.Jitter ?? double.Hypot(JitterOn(current), GeneratorJitter)
            : design.Jitter;

    /// <summary>The least jitter that the design reaches.</summary>
    public double LeastJitter =>
        double.Hypot(design.ClockCurrent is { } current ? JitterOn(current) : GeneratorJitter / 4, GeneratorJitter);

    /// <summary>The receiver's part of the jitter, which sets its current; 0 if nothing is given.</summary>
    public double ReceiverJitter =>
        (design.ClockCurrent, design.Jitter) switch
        {
            ({ } current, _) => JitterOn(current),
            (_, { } jitter) => Math.Sqrt(Math.Pow(Math.Max(jitter, LeastJitter), 2) - Math.Pow(GeneratorJitter, 2)),
            _ => 0,
        };

    /// <summary>What is left of half a clock; a sliver even where the dead time takes it all.</summary>
    public double SettlingTime(double rate) => Math.Max(1e-3 / rate, (0.5 / rate) - DeadTime);

    private static double LeastDeadTimeAt(PipelineParameters design, Process process) =>
        (DecodingDepth * process.GateAt(design.Supply).Fo4Delay)
        + process.Devices.LatchAt(design.Supply).DelayAt(Metastable * design.Reference);

    // The shot noise of the charge that passes while the sine crosses the pair's linear range, over the sine's slope.
    // It is the law by which the surroundings book the current, so no sine is slower than a watch crystal's.
    private double JitterOn(double current)
    {
        double slope = Math.PI * Math.Max(design.SampleRate, 32768) * design.Supply;
        return Math.Sqrt(Physics.ElectronCharge * process.PairVoltage / (current * slope));
    }
}
