using Nanowatt.Benches;
using Nanowatt.Parameters;

namespace Nanowatt.Studies;

/// <summary>The settings of the bench that a sweep can vary, as "bench.tone".</summary>
internal sealed record BenchVariables : ParameterSet
{
    public const string Name = "bench";

    [Parameter("The tone, as --tone.", Unit = "Hz", Min = 1e-6, Max = 1e11)]
    public double Tone { get; init; } = 1;

    [Parameter(
        "Its peak, as --amplitude.",
        Unit = "dBFS",
        Min = BenchOptions.LeastAmplitude,
        Max = BenchOptions.MostAmplitude
    )]
    public double Amplitude { get; init; }

    public static BenchOptions Apply(BenchOptions options, string key, double value) =>
        key == $"{Name}.tone" ? options with { Tone = value } : options with { Amplitude = value };
}
