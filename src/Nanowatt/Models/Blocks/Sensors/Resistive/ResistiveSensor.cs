using System.Runtime.CompilerServices;
using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Sensors.Resistive;

/// <summary>What a sensor and its readout share.</summary>
internal sealed class SensorLink(ResistiveSensorParameters sensor, SignalInfo sensed)
{
    public static Port<SensorLink> Port { get; } = new("excitation", "a readout block");

    public ResistiveSensorParameters Sensor => sensor;

    public SignalInfo Sensed => sensed;

    /// <summary>The true quantity, kept only if a readout asks, and only to score its readings.</summary>
    public SampleQueue? Truth { get; set; }
}

/// <summary>
/// Puts out the voltage across a short for one window, across the reference for the next, and then across the sensor.
/// </summary>
internal sealed class ResistiveSensor : Block
{
    private readonly ResistiveSensorParameters parameters;
    private readonly SensorLink link;
    private readonly Chunk output;
    private Oscillator excitation;

    public ResistiveSensor(ResistiveSensorParameters parameters, BlockContext context)
    {
        if (context.IsUsedAbove(SensorLink.Port))
        {
            throw context.Error("a chain has one resistive sensor. Put this one in a chain of its own.");
        }

        if (context.Run.ChecksDesign)
        {
            context.ReportSource("the excitation", parameters.Current, parameters.Load, parameters.Supply);
        }

        this.parameters = parameters;
        link = new SensorLink(parameters, context.Input);
        context.Drive(SensorLink.Port, link);
        output = new Chunk(
            context.Input.Scaled(1, "V") with
            {
                TracksSource = false,
                Impedance = new SourceImpedance(parameters.Load / 2, 0),
            }
        );
        excitation = new Oscillator(parameters.Frequency, Output);
        context
            .Energy("excitation")
            .Draw(
                parameters.Supply
                    * parameters.Current
                    * parameters.Branches
                    * (parameters.Frequency > 0 ? 2 / Math.PI : 1)
            );
    }

    public override SignalInfo Output => output.Info;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Chunk Process(Chunk input)
    {
        Span<double> quantity = input[0];
        Span<double> volts = output.Begin(input.Length)[0];
        link.Truth?.Append(quantity);
        double window = parameters.Window * Output.Rate;
        for (int i = 0; i < volts.Length; i++)
        {
            long sample = input.Position + i;
            double standard = sample < window ? 0 : parameters.Reference;
            double ohms = sample < 2 * window ? standard : parameters.Ohms(quantity[i]);
            volts[i] = ohms * parameters.Current * excitation.Next().Cos;
        }

        return output;
    }
}
