using System.Numerics;
using System.Runtime.CompilerServices;
using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Sensors.Electrodes;

/// <summary>
/// Adds what arises at the skin to each channel, and puts the body's mains voltage on the common mode.
/// </summary>
internal sealed class ElectrodeSet : Block
{
    // Seconds by which the skin's potential lags the stretch that causes it.
    private const double MotionLag = 0.06;

    // Seconds that the wearer takes to get into stride.
    private const double MotionOnset = 3;

    private readonly ElectrodeParameters parameters;
    private readonly BlockContext context;
    private readonly ControlLine active;
    private readonly Complex loopGain;
    private readonly Chunk output;
    private readonly (double Frequency, double Phase, double Peak)[] gait;
    private Oscillator mains;
    private Oscillator test;

    public ElectrodeSet(ElectrodeParameters parameters, BlockContext context)
    {
        this.parameters = parameters;
        this.context = context;
        active = ControlLines.Of(context).Connect(Control.ActiveDrive, parameters.Drive == LegDrive.Active);
        var circuit = context.Once(block => new ElectrodeCircuit(block.Design<ElectrodeParameters>(), block.Process));
        loopGain = circuit.LoopGain;
        if (context.Run.ChecksDesign && active.From(context.Input.Start).Contains(1))
        {
            circuit.ReportDrive(context);
        }

        if (context.Run.ChecksDesign && parameters.TestCurrent > 0)
        {
            circuit.ReportTest(context);
        }

        output = new Chunk(
            context.Input.Scaled(1, "V", parameters.Offset) with
            {
                HasCommonMode = true,
                Impedance = new SourceImpedance(parameters.Impedance, parameters.Imbalance * parameters.Impedance),
            }
        );
        mains = new Oscillator(parameters.MainsFrequency, Output);
        test = new Oscillator(parameters.TestFrequency, Output);
        gait = Gait(context.Random.Fork("gait"));

        context.Drive(BodyMains.Port, new BodyMains(parameters.MainsFrequency, time => BodyVoltage(time).Magnitude));
        context.Drive(
            SkinMotion.Port,
            new SkinMotion(context.Design<ElectrodeParameters>().Motion > 0 ? Movement : null)
        );

        if (parameters.TestCurrent > 0)
        {
            var contact = new ContactTest(parameters.TestCurrent, parameters.TestFrequency, parameters.LooseAt);
            context.Drive(ContactTest.Port, contact);
            context
                .Energy("test_current")
                .Draw(parameters.Supply * parameters.TestCurrent * 2 / Math.PI * output.Channels);
        }
    }

    public override SignalInfo Output => output.Info;

    public override Chunk Process(Chunk input)
    {
        output.Begin(input.Length);
        for (int channel = 0; channel < output.Channels; channel++)
        {
            AddOffset(input[channel], output[channel]);
        }

        for (int first = 0, count; first < output.Length; first += count)
        {
            count = ControlLine.Steady(output, first, active);
            double time = Output.TimeOf(output.Position + first);
            FillMains(BodyVoltage(time), output.CommonMode.Slice(first, count));
            if (active.IsOn(time))
            {
                context.Energy("leg_drive").Spend(parameters.Supply * parameters.DriveCurrent * count / Output.Rate);
            }
        }

        if (parameters.Motion > 0 || parameters.TestCurrent > 0)
        {
            AddMotionAndTest();
        }

        return output;
    }

    // The strides' harmonics near 1 to 3 Hz and a slower sway, each a little off its place so that the sum never
    // repeats.
    private static (double, double, double)[] Gait(NoiseStream random)
    {
        (double Frequency, double Power)[] parts = [(0.35, 0.2), (0.9, 0.3), (1.8, 0.4), (2.7, 0.1)];
        return
        [
            .. parts.Select(
                (part, i) =>
                    (
                        part.Frequency * (0.95 + (0.1 * random.Uniform(2 * i))),
                        2 * random.Uniform((2 * i) + 1),
                        Math.Sqrt(2 * part.Power)
                    )
            ),
        ];
    }

    private double Movement(double time)
    {
        double sum = 0;
        foreach (var (frequency, phase, peak) in gait)
        {
            sum += peak * double.SinPi((2 * frequency * time) + phase);
        }

        return sum * Math.Clamp((time - context.Run.Start) / MotionOnset, 0, 1);
    }

    // Feedback divides the reference electrode's impedance by one plus the loop gain.
    private Complex BodyVoltage(double time) =>
        parameters.MainsCurrent * parameters.Impedance / (1 + (active.At(time) * loopGain));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddOffset(ReadOnlySpan<double> body, Span<double> leads)
    {
        double offset = parameters.Offset;
        for (int i = 0; i < leads.Length; i++)
        {
            leads[i] = body[i] + offset;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillMains(Complex phasor, Span<double> common)
    {
        var oscillator = mains;
        for (int i = 0; i < common.Length; i++)
        {
            var (sin, cos) = oscillator.Next();
            common[i] = (phasor.Real * sin) + (phasor.Imaginary * cos);
        }

        mains = oscillator;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddMotionAndTest()
    {
        for (int i = 0; i < output.Length; i++)
        {
            double time = Output.TimeOf(output.Position + i);
            double current = parameters.TestCurrent * test.Next().Sin;
            double artefact = parameters.Motion > 0 ? parameters.Motion * Movement(time - MotionLag) : 0;
            for (int channel = 0; channel < output.Channels; channel++)
            {
                double other =
                    channel == 0 && time >= parameters.LooseAt ? parameters.LooseImpedance : parameters.Impedance;
                output[channel][i] += artefact + (current * (parameters.Impedance + other));
            }
        }
    }
}
