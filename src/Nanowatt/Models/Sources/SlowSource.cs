using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Signals;

namespace Nanowatt.Sources;

/// <summary>A quantity that swings slowly about a level.</summary>
internal abstract record SlowSource : SourceParameters
{
    private const double Rate = 50;

    [Parameter("The period of the swing.", Unit = "s", Min = 0.5, Max = 1e6)]
    public double Period { get; init; } = 20;

    [Parameter("Its length.", Unit = "s", Min = 0.1, Max = 1e6)]
    public double Duration { get; init; } = 20;

    protected abstract (double Level, double Swing) Course { get; }

    public override Recording Generate(NoiseStream random, BenchSetup? drive)
    {
        string name = BlockType.Of(this).Name;
        return new GeneratedRecording(
            $"generated {name}",
            [new Channel(name, Unit, Rate, (long)Math.Round(Duration * Rate))],
            _ => Fill
        );

        void Fill(long first, Span<double> samples)
        {
            for (int i = 0; i < samples.Length; i++)
            {
                samples[i] = Course.Level + (Course.Swing * double.SinPi(2 * (first + i) / Rate / Period));
            }
        }
    }
}

[BlockType("temperature", BlockRole.Source, "A skin temperature that swings slowly.")]
internal sealed record TemperatureSource : SlowSource
{
    [Parameter("The mean.", Unit = "°C", Min = -50, Max = 150)]
    public double Level { get; init; } = 33;

    [Parameter("The peak of the swing.", Unit = "°C", Max = 100)]
    public double Swing { get; init; } = 2;

    public override string Unit => "°C";

    protected override (double, double) Course => (Level, Swing);
}

[BlockType("pressure", BlockRole.Source, "A contact pressure that swings slowly.")]
internal sealed record PressureSource : SlowSource
{
    [Parameter("The mean.", Unit = "Pa", Min = -1e7, Max = 1e7)]
    public double Level { get; init; } = 12e3;

    [Parameter("The peak of the swing.", Unit = "Pa", Max = 1e7)]
    public double Swing { get; init; } = 3e3;

    public override string Unit => "Pa";

    protected override (double, double) Course => (Level, Swing);
}

[BlockType(
    "impedance",
    BlockRole.Source,
    "A tissue resistance that swings slowly, as the chest's does with breathing."
)]
internal sealed record ImpedanceSource : SlowSource
{
    public ImpedanceSource() => Period = 4;

    [Parameter("The mean.", Unit = "Ω", Max = 1e9)]
    public double Level { get; init; } = 400;

    [Parameter("The peak of the swing.", Unit = "Ω", Max = 1e9)]
    public double Swing { get; init; } = 2;

    public override string Unit => "Ω";

    protected override (double, double) Course => (Level, Swing);
}
