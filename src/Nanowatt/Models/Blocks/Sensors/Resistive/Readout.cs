using System.Numerics;
using System.Runtime.CompilerServices;
using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Parameters;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Sensors.Resistive;

[BlockType(
    "readout",
    BlockRole.Digital,
    "Turns a resistive sensor's codes back into its quantity, "
        + "against the short and the reference that the run starts with."
)]
internal sealed record ReadoutParameters : LogicParameters
{
    [Parameter("The bits that a reading takes to send.", Min = 1, Max = 64)]
    public int BitsPerReading { get; init; } = 16;

    [Parameter("The energy to weight and add one sample; auto takes it from the process.", Unit = "J", Max = 1e-6)]
    public double? EnergyPerSample { get; init; }

    internal override IReadOnlyList<Port> Listens => [SensorLink.Port];

    public override Block Build(BlockContext context) => new Readout(this, context);
}

/// <summary>
/// A lock-in at the excitation's frequency. A ratio of three of its results is free of the chain's gain, phase and
/// offset.
/// </summary>
internal sealed class Readout : Block
{
    private const int FewestSamples = 8;
    private const int WeightBits = 12;

    private readonly BlockContext context;
    private readonly ResistiveSensorParameters sensor;
    private readonly SignalInfo sensed;
    private readonly SampleQueue truth;
    private readonly LockIn lockIn;
    private readonly long window;
    private readonly double sampleEnergy;
    private readonly Chunk readings;
    private readonly DataMeter data;
    private ReadingFinding totals;
    private Complex zero;
    private Complex span;

    public Readout(ReadoutParameters parameters, BlockContext context)
    {
        this.context = context;
        data = context.Data();
        var input = context.Input;
        var link = context.Listen(SensorLink.Port)
            ?? throw context.Error("it needs a thermistor, pressure-bridge or bioimpedance block above it. Add one.");
        sensor = link.Sensor;
        sensed = link.Sensed;
        window = (long)Math.Round(sensor.Window * input.Rate);
        if (link.Truth is not null)
        {
            throw context.Error("a sensor has one readout. Remove this one.");
        }

        if (window < FewestSamples || sensor.Frequency > 0.4 * input.Rate)
        {
            throw context.Error("the sample rate is too low for the sensor's window or frequency. Raise it.");
        }

        if (input.HighPass > sensor.Frequency)
        {
            throw context.Error(
                "a high-pass above it removes the sensor's signal. Set the amplifier's high_pass to 0."
            );
        }

        if (context.Run.Duration < 3.5 * sensor.Window)
        {
            throw context.Error(
                "the run ends before the first reading. Run for longer, or shorten the sensor's window."
            );
        }

        // An alternating excitation takes a product for each phase. The short's and the reference's phasors are kept.
        int products = sensor.Frequency > 0 ? 2 : 1;
        var work = new Workload(Workload.BitsOf(input), products * input.Rate)
        {
            CoefficientBits = WeightBits,
            MemoryBits = 3 * products * 32,
        };
        sampleEnergy = new Datapath(context, work).Book("energy_per_sample", parameters.EnergyPerSample, products);
        truth = new SampleQueue();
        link.Truth = truth;
        if (input.IsRetuned)
        {
            context.Warn(
                "the amplifier is switched or retuned during the run, so the short and the reference no longer hold "
                    + "for later readings. Write its registers before the run."
            );
        }

        lockIn = new LockIn(sensor.Frequency, input).Open(window);
        totals = new ReadingFinding(sensor.Measurand.Name, sensor.Measurand.Suffix, sensed.Unit);
        readings = new Chunk(
            sensed with
            {
                Rate = input.Rate / window,
                Start = MiddleOf(2),
                Codes = null,
                BitsPerSample = parameters.BitsPerReading,
            }
        );
    }

    public override SignalInfo Output => readings.Info;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Chunk Process(Chunk input)
    {
        readings.Begin();
        var values = input[0];
        for (int i = 0; i < values.Length; i++)
        {
            if (lockIn.Add(values[i] - context.Input.Offset))
            {
                Conclude((input.Position + i) / window, lockIn.Phasor);
                lockIn.Open(window);
            }
        }

        context.Energy("lock_in").Spend(sampleEnergy * input.Length);
        return data.Count(readings);
    }

    public override IEnumerable<Finding> Findings() => [totals];

    private double MiddleOf(long index) => context.Input.TimeOf((index * window) + ((window - 1) / 2.0));

    private void Conclude(long index, Complex phasor)
    {
        if (index == 0)
        {
            zero = phasor;
            return;
        }

        if (index == 1)
        {
            span = phasor - zero;
            return;
        }

        if (span == 0)
        {
            throw context.Error(
                "the reference reads the same as the short, so nothing can be measured. "
                    + "Raise the gain, the current or the reference."
            );
        }

        double reading = sensor.QuantityOf(sensor.Reference * ((phasor - zero) / span).Real);
        truth.DropBefore(Math.Min((long)Math.Round((MiddleOf(index) - sensed.Start) * sensed.Rate), truth.End - 1));
        totals = totals.Plus(totals.Of(reading, truth.Held[0]));
        readings.Add(reading);
    }
}
