using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Signals;

namespace Nanowatt.Sources;

[BlockType("light", BlockRole.Source, "Light on a photodetector, steady or swinging as a sine.")]
internal sealed record LightSource : SourceParameters
{
    /// <summary>The unit of light on a surface.</summary>
    public const string Irradiance = "W/cm²";

    private const double SamplesPerCycle = 1000;

    [Parameter("The mean irradiance.", Unit = Irradiance, Max = 10)]
    public double Level { get; init; } = 5e-6;

    [Parameter("The swing's peak as a share of the mean; 0 for steady light.", Max = 1)]
    public double Depth { get; init; } = 0.9;

    [Parameter("The swing's frequency.", Unit = "Hz", Min = 1e-3, Max = 1e4)]
    public double Frequency { get; init; } = 0.2;

    [Parameter("Its length.", Unit = "s", Min = 1e-3, Max = 1e6)]
    public double Duration { get; init; } = 10;

    public override string Unit => Irradiance;

    public override double? Scale(string unit, ICollection<string> warnings) =>
        Units.Factor(unit, Unit) ?? Units.Factor(unit, "W/m²") * 1e-4;

    public override Recording Generate(NoiseStream random, BenchSetup? drive)
    {
        double rate = SamplesPerCycle * Frequency;
        return new GeneratedRecording(
            $"generated light of {Quantity.Format(Level, Unit)}",
            [new Channel("light", Unit, rate, (long)Math.Ceiling(Duration * rate))],
            _ => Fill
        );

        void Fill(long first, Span<double> samples)
        {
            for (int i = 0; i < samples.Length; i++)
            {
                samples[i] = Level * (1 + (Depth * double.SinPi(2 * (first + i) / SamplesPerCycle)));
            }
        }
    }
}
